package dev.facet.core;

import java.util.Locale;

/** Why a solve ended. Whatever the status, the result holds the best feasible point that was found. */
public enum Status {
    /** The problem is convex, and the gap certifies the objective to the tolerance. */
    OPTIMAL,
    /** The gap is within the tolerance, but the problem is not known to be convex: better points may exist. */
    STATIONARY,
    /** The caller's target value, or a paper's own stopping rule, was met. */
    TARGET_REACHED,
    ITERATION_LIMIT,
    TIME_LIMIT,
    CANCELLED,
    /** The method can make no more progress in double precision, and the gap is still above the tolerance. */
    STALLED,
    /** The objective threw, or gave a value that is not finite. */
    NUMERICAL_ERROR;

    /** Whether the solve did what was asked, as opposed to stopping early. */
    public boolean isSuccess() {
        return this == OPTIMAL || this == STATIONARY || this == TARGET_REACHED;
    }

    /** The name in JSON and on the screen, such as {@code time_limit}. */
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Whether the solve went as far as it could, and no limit or user stopped it. */
    @Internal
    public boolean isFinished() {
        return isSuccess() || this == STALLED;
    }
}
