/** Internal: the only code that knows SIMD and a solve's threads. */
@NullMarked
package dev.facet.core.kernel;

import org.jspecify.annotations.NullMarked;
