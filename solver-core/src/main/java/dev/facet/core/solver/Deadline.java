package dev.facet.core.solver;

import dev.facet.core.Listener;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * When a run is to stop. Once it is cancelled or out of time it takes no more steps, and has a moment to wind up. After that
 * it is overdue, and any long work that is still going on, in whatever problem, is abandoned at its next checkpoint.
 */
public final class Deadline {
    private static final long GRACE_NANOSECONDS = 700_000_000;

    /** A check may do so many parts of long work, which is all that small data needs. */
    private static final int CHECKPOINTS_OF_A_CHECK = 32;

    /** What the run is for. */
    public enum Purpose {
        SOLVE,
        /** To describe a stored point: it takes no step, and is given all the time that it needs. */
        DESCRIBE,
        /** To find what is wrong with the input: it ends where the first solve would take a step. */
        CHECK
    }

    final Purpose purpose;
    private final Listener listener;
    private final double timeLimit;
    private final long start = System.nanoTime();
    private final AtomicInteger checkpoints = new AtomicInteger();

    /** In nanoseconds from the start; negative until the run is seen to be interrupted. */
    private volatile long noticed = -1;

    public Deadline(Purpose purpose, Listener listener, double timeLimit) {
        this.purpose = purpose;
        this.listener = listener;
        this.timeLimit = timeLimit;
    }

    double seconds() {
        return (System.nanoTime() - start) / 1e9;
    }

    boolean isCancelled() {
        return purpose == Purpose.DESCRIBE || listener.isCancelled();
    }

    boolean isInterrupted() {
        boolean interrupted = isCancelled() || (timeLimit < Double.POSITIVE_INFINITY && seconds() > timeLimit);
        if (interrupted && noticed < 0) {
            noticed = System.nanoTime() - start;
        }
        return interrupted;
    }

    boolean isOverdue() {
        return switch (purpose) {
            case SOLVE -> isInterrupted() && System.nanoTime() - start > noticed + GRACE_NANOSECONDS;
            case DESCRIBE -> false;
            case CHECK -> checkpoints.incrementAndGet() > CHECKPOINTS_OF_A_CHECK;
        };
    }
}
