/** The applications. */
@NullMarked
package dev.facet.core.problem;

import org.jspecify.annotations.NullMarked;
