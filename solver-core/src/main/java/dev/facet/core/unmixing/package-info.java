/** Internal: least squares on a simplex, for one target or many. */
@NullMarked
package dev.facet.core.unmixing;

import org.jspecify.annotations.NullMarked;
