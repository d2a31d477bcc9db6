/** Internal: a table's columns as a regression's features: categories as indicators, and missing numbers filled in. */
@NullMarked
package dev.facet.core.table;

import org.jspecify.annotations.NullMarked;
