/** Readers of binary files: NumPy, MATLAB, workbooks and zip archives. */
@NullMarked
package dev.facet.formats.binary;

import org.jspecify.annotations.NullMarked;
