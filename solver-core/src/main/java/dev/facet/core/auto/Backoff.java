package dev.facet.core.auto;

/** When to try a fast way that may fail: after each failure in a row, it sits out twice as many turns. */
final class Backoff {
    private static final int MOST_DOUBLINGS = 10;

    private int failures;
    private int turnsToSkip;

    /** Takes a turn. */
    boolean isDue() {
        return turnsToSkip-- <= 0;
    }

    /** Returns its argument. */
    boolean record(boolean success) {
        failures = success ? 0 : Math.min(failures + 1, MOST_DOUBLINGS);
        turnsToSkip = (1 << failures) - 1;
        return success;
    }
}
