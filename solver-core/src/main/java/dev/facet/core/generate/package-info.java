/** Internal: the papers' instance families. */
@NullMarked
package dev.facet.core.generate;

import org.jspecify.annotations.NullMarked;
