/** The applications, one class each, with what regressions share and predict by. Their machinery lives in the packages named after their jobs. */
@NullMarked
package dev.facet.core.problem;

import org.jspecify.annotations.NullMarked;
