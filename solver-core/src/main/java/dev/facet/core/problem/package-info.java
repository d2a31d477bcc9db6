/** The applications, one class each. Their machinery lives in the packages named after their jobs. */
@NullMarked
package dev.facet.core.problem;

import org.jspecify.annotations.NullMarked;
