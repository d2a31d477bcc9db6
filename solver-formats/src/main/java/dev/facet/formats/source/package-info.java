/** A file's bytes, lines and cells, with any compression taken off, and the options for reading it. */
@NullMarked
package dev.facet.formats.source;

import org.jspecify.annotations.NullMarked;
