package dev.facet.core;

import java.util.Locale;

/** What the tolerances are applied to. The papers' rules depend on the data's units, so they certify nothing. */
public enum StoppingRule {
    /** {@code gap <= max(tol |f|, abs-tol)}, with a floor for optima near zero. The simplex paper uses abs-tol alone. */
    GAP,
    /** The Frank-Wolfe report's {@code gap <= tol max(1, |f|)}. */
    GAP_OVER_ONE,
    /** The l1-ball paper's {@code |x - P(x - g)| <= tol}. */
    PROJECTED_GRADIENT;

    /** The name on the command line, such as {@code gap-over-one}. */
    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
