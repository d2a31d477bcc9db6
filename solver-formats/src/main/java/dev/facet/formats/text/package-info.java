/** Readers of text: delimited files, LIBSVM and Matrix Market. */
@NullMarked
package dev.facet.formats.text;

import org.jspecify.annotations.NullMarked;
