/** From a file to a problem's dataset: the choice of a reader, and a loader for each layout. */
@NullMarked
package dev.facet.formats.load;

import org.jspecify.annotations.NullMarked;
