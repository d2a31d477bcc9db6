package dev.facet.cli.solve;

import dev.facet.cli.output.Console;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Makes Ctrl-C cancel a solve, so that the command can still print the best point and exit with its own status. */
public final class Interruption {
    private static final long PATIENCE_SECONDS = 10;
    private static final int INTERRUPTED = 130;
    private static final CompletableFuture<Integer> STATUS = new CompletableFuture<>();

    private Interruption() {}

    static void onInterrupt(Runnable cancel) {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            if (!STATUS.isDone()) {
                Thread canceller = new Thread(cancel);
                canceller.setUncaughtExceptionHandler((thread, failure) ->
                        Console.note("facet: the run could not be cancelled: " + failure.getMessage()));
                canceller.start();
                Runtime.getRuntime()
                        .halt(STATUS.completeOnTimeout(INTERRUPTED, PATIENCE_SECONDS, TimeUnit.SECONDS)
                                .join());
            }
        }));
    }

    /** The command has printed all, so the process may end with this status. */
    public static void finished(int status) {
        STATUS.complete(status);
    }
}
