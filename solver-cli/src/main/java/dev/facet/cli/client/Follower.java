package dev.facet.cli.client;

import dev.facet.cli.output.Console;
import dev.facet.v1.CancelRunRequest;
import dev.facet.v1.Iterate;
import dev.facet.v1.Run;
import dev.facet.v1.RunState;
import dev.facet.v1.WatchRunRequest;
import dev.facet.v1.WatchRunResponse;
import dev.facet.v1.WeightFilter;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Iterator;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/** Follows a run to its end. If the server goes away, it waits for it, and resumes without a gap or a duplicate. */
public final class Follower {
    private static final Duration PATIENCE = Duration.ofSeconds(60);
    private static final Duration BETWEEN_TRIES = Duration.ofMillis(500);

    private final CommonOptions options;
    private final Consumer<Iterate> iterates;
    private volatile Connection connection;
    private volatile String id;
    private long next;
    private Instant lastHeard = Instant.now();

    public Follower(
            CommonOptions options, Connection connection, String reference, long from, Consumer<Iterate> iterates) {
        this.options = options;
        this.connection = connection;
        this.id = reference;
        this.next = from;
        this.iterates = iterates;
    }

    public void cancel() {
        connection.runs.cancelRun(CancelRunRequest.newBuilder().setId(id).build());
    }

    public Run follow(WeightFilter weights) throws IOException {
        for (boolean complained = false; ; complained = true) {
            try {
                return watch(weights);
            } catch (StatusRuntimeException failure) {
                boolean passing = Set.of(Status.Code.UNAVAILABLE, Status.Code.CANCELLED)
                        .contains(failure.getStatus().getCode());
                lastHeard = complained ? lastHeard : Instant.now();
                if (!passing || id.length() < 16 || Instant.now().isAfter(lastHeard.plus(PATIENCE))) {
                    throw failure;
                }
                if (!complained) {
                    Console.note("The connection to the server is lost. Waiting for it; the run is kept.");
                }
            }
            LockSupport.parkNanos(BETWEEN_TRIES.toNanos());
            // A local server that was stopped on purpose must not be started again from here.
            if (!connection.isLocal() || new LocalServer().find().isPresent()) {
                connection = options.connect();
            }
        }
    }

    private Run watch(WeightFilter weights) {
        Run run = Run.getDefaultInstance();
        for (Iterator<WatchRunResponse> events = connection.runs.watchRun(WatchRunRequest.newBuilder()
                        .setId(id)
                        .setFromSequence(next)
                        .setWeights(weights)
                        .build());
                events.hasNext(); ) {
            WatchRunResponse event = events.next();
            lastHeard = Instant.now();
            if (event.hasRun()) {
                run = event.getRun();
                id = run.getId();
                if (run.getState() == RunState.RUN_STATE_QUEUED) {
                    Console.status(() -> "queued");
                }
            }
            event.getTrace().getIteratesList().forEach(iterates);
            next += event.getTrace().getIteratesCount();
        }
        return run;
    }
}
