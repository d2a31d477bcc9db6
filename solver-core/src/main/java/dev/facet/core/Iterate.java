package dev.facet.core;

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
}
