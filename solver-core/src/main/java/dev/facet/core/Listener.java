package dev.facet.core;

/** Watches a solve, and may cancel it. */
@FunctionalInterface
public interface Listener {
    Listener NONE = iterate -> {};

    /** Called for every iterate, in order and never from two threads at once. The solver waits for it. */
    void accept(Iterate iterate);

    /** Polled often and from any thread, inside long steps too. Once true, the solve ends with its best point. */
    default boolean isCancelled() {
        return false;
    }
}
