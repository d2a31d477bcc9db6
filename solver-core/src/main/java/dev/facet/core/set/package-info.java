/** Feasible sets and projections. */
@NullMarked
package dev.facet.core.set;

import org.jspecify.annotations.NullMarked;
