/** Internal: the default method under a penalty, or under a budget with factors, free columns or signs. */
@NullMarked
package dev.facet.core.penalty;

import org.jspecify.annotations.NullMarked;
