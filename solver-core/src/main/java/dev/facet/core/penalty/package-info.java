/** Internal: the default method under a penalty, or under a budget with factors, free columns or signs, for one fit or for many in lockstep. */
@NullMarked
package dev.facet.core.penalty;

import org.jspecify.annotations.NullMarked;
