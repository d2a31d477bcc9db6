/** Internal: what {@code verify} recomputes with: plain loops that share no arithmetic with the solver. */
@NullMarked
package dev.facet.core.audit;

import org.jspecify.annotations.NullMarked;
