/** The rows and columns that every format is read into. */
@NullMarked
package dev.facet.formats.table;

import org.jspecify.annotations.NullMarked;
