package dev.facet.core;

import java.util.Optional;

/**
 * The solver's current point, as a listener sees it. It is a live view, so that the loop allocates nothing: read it
 * during the call, and keep a {@link #snapshot()} or the {@link #weights()} instead of the view.
 */
public interface Iterate {
    /** Counts from 0, the starting point, and rises by one with each call of the listener. */
    long iteration();

    double objective();

    double gap();

    Snapshot snapshot();

    /** A copy of the solver's variables. */
    SparseVector weights();

    /** Present where the iterate reports a finished part of the run, such as a step of cross-validation, and no solver's step. */
    default Optional<Stage> stage() {
        return Optional.empty();
    }
}
