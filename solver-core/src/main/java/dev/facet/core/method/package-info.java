/** Internal: the published methods. */
@NullMarked
package dev.facet.core.method;

import org.jspecify.annotations.NullMarked;
