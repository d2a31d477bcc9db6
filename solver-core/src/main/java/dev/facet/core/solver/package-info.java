/** Internal: the loop, and what ends it. */
@NullMarked
package dev.facet.core.solver;

import org.jspecify.annotations.NullMarked;
