package dev.facet.core.auto;

/** When to try a fast way that may fail: after each failure in a row, its next turn comes so many times later. */
final class Backoff {
    private static final int LONGEST_WAIT = 1024;

    private final int growth;
    private int wait = 1;
    private int turnsToSkip;

    Backoff(int growth) {
        this.growth = growth;
    }

    /** Takes a turn. */
    boolean isDue() {
        return turnsToSkip-- <= 0;
    }

    /** Returns its argument. */
    boolean record(boolean success) {
        wait = success ? 1 : Math.min(wait * growth, LONGEST_WAIT);
        turnsToSkip = wait - 1;
        return success;
    }
}
