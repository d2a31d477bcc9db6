/** Internal: what every problem uses to check its input and to word its answer. */
@NullMarked
package dev.facet.core.job;

import org.jspecify.annotations.NullMarked;
