/** Internal: the lasso and logistic regression: scaling, paths and cross-validation. */
@NullMarked
package dev.facet.core.regression;

import org.jspecify.annotations.NullMarked;
