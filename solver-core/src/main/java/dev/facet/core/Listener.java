package dev.facet.core;

import java.util.function.BooleanSupplier;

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

    /** A listener that only cancels. */
    static Listener cancellingWhen(BooleanSupplier condition) {
        return new Listener() {
            @Override
            public void accept(Iterate iterate) {}

            @Override
            public boolean isCancelled() {
                return condition.getAsBoolean();
            }
        };
    }
}
