package dev.facet.server;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Waits for what another thread or process does. The deadline only ends a test that hangs. */
public final class Waiting {
    private Waiting() {}

    public static void await(String what, BooleanSupplier condition) {
        for (Instant end = Instant.now().plusSeconds(90);
                !condition.getAsBoolean();
                LockSupport.parkNanos(30_000_000)) {
            assertThat(Instant.now()).as("waiting for " + what).isBefore(end);
        }
    }
}
