package dev.facet.core.problem;

import java.util.Locale;

/** How a regression's columns are scaled. The budget tau bounds the coefficients of the scaled columns. */
public enum Scaling {
    NONE,
    /** To a standard deviation of one; centred where there is an intercept. */
    STANDARD,
    /** To the range from 0 to 1. */
    MINMAX,
    /** To a length of one; centred first where there is an intercept. */
    UNIT_NORM;

    /** The name on the command line, such as {@code unit-norm}. */
    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
