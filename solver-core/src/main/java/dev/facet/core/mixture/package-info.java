/** Likelihoods as a mixture needs them. */
@NullMarked
package dev.facet.core.mixture;

import org.jspecify.annotations.NullMarked;
