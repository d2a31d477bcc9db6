/** Internal: the default method and its inner solvers. */
@NullMarked
package dev.facet.core.auto;

import org.jspecify.annotations.NullMarked;
