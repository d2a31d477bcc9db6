/** Internal: a market's covariance, and its efficient frontier. */
@NullMarked
package dev.facet.core.portfolio;

import org.jspecify.annotations.NullMarked;
