/** Files to datasets. {@link dev.facet.formats.DataFiles} is the way in. */
@NullMarked
package dev.facet.formats;

import org.jspecify.annotations.NullMarked;
