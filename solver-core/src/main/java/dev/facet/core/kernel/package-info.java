/** Internal: the only code that knows SIMD and threads. */
@NullMarked
package dev.facet.core.kernel;

import org.jspecify.annotations.NullMarked;
