/** What commands print and write: text, JSON, tables, plots, progress and exit statuses. */
@NullMarked
package dev.facet.cli.output;

import org.jspecify.annotations.NullMarked;
