package dev.facet.server.app.execution;

import dev.facet.core.BadInputException;
import dev.facet.core.Catalog;
import dev.facet.core.Facet;
import dev.facet.core.Listener;
import dev.facet.core.Options;
import dev.facet.core.Problem;
import dev.facet.core.Result;
import dev.facet.core.SparseVector;
import dev.facet.core.Status;
import dev.facet.proto.Codec;
import dev.facet.server.app.Faults;
import dev.facet.server.app.instance.Datasets;
import dev.facet.store.AttemptStore;
import dev.facet.store.InstanceStore;
import dev.facet.store.TraceStore;
import dev.facet.v1.Run;
import dev.facet.v1.RunSpec;
import io.quarkus.logging.Log;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jboss.logging.MDC;

/** Takes a stored run from the queue to its end. */
@Singleton
public final class RunExecutor {
    private static final Duration WARM_UP = Duration.ofMillis(700);

    /** A timed solve has the cores to itself. */
    public enum Timing {
        SHARED,
        TIMED,
        TIMED_AFTER_WARM_UP
    }

    private final AttemptStore attempts;
    private final InstanceStore instances;
    private final TraceStore traces;
    private final Datasets datasets;
    private final Executions executions;
    private final Metrics metrics;

    RunExecutor(
            AttemptStore attempts,
            InstanceStore instances,
            TraceStore traces,
            Datasets datasets,
            Executions executions,
            Metrics metrics) {
        this.attempts = attempts;
        this.instances = instances;
        this.traces = traces;
        this.datasets = datasets;
        this.executions = executions;
        this.metrics = metrics;
    }

    /** Returns false where the run was handed back. */
    public boolean execute(String id, Timing timing) {
        if (executions.isDraining()) {
            return false;
        }
        MDC.put("run", id);
        try {
            return attempts.claim(id).map(claim -> execute(claim, timing)).orElse(true);
        } finally {
            MDC.remove("run");
        }
    }

    /** Solves a spec on its stored instance. Empty if the listener cancelled before the data was there. */
    public Optional<Result> solve(RunSpec spec, Options options, Listener listener, Timing timing) {
        return withProblem(
                spec,
                listener::isCancelled,
                problem -> executions.onCores(timing != Timing.SHARED, listener::isCancelled, () -> {
                    for (Instant end = Instant.now().plus(WARM_UP);
                            timing == Timing.TIMED_AFTER_WARM_UP
                                    && Instant.now().isBefore(end); ) {
                        Facet.solve(problem, options.withTimeLimit(WARM_UP.toMillis() / 1000.0));
                    }
                    return Facet.solve(problem, options, listener);
                }));
    }

    public <T> Optional<T> withProblem(RunSpec spec, BooleanSupplier giveUp, Function<Problem, T> work) {
        return datasets.acquire(instances.get(spec.getInstanceId()), giveUp).map(held -> {
            try (held) {
                return work.apply(Catalog.problem(spec.getProblem()).create(held.data(), spec.getParametersMap()));
            }
        });
    }

    private boolean execute(AttemptStore.Claim claim, Timing timing) {
        Run run = claim.run();
        // The same arithmetic gives the same iterates again, so the trace simply goes on. Other arithmetic starts anew
        // after it.
        long firstSequence = claim.sameArithmetic() ? traces.lastBeginning(run.getId()) : run.getTraceLength();
        try (Attempt attempt = new Attempt(run, firstSequence, attempts, executions)) {
            if (claim.cancelled()) {
                attempt.cancel();
            }
            Log.infof(
                    "Run %s starts: %s, attempt %d.", run.getId(), run.getSpec().getProblem(), run.getAttempts());
            return conclude(attempt, timing);
        }
    }

    private boolean conclude(Attempt attempt, Timing timing) {
        RunSpec spec = attempt.run().getSpec();
        try {
            Result result = solve(spec, Codec.options(spec.getOptions()), attempt, timing)
                    .orElse(new Result(
                            Status.CANCELLED,
                            "The run was cancelled before its data was loaded, so it has no point.",
                            Double.NaN,
                            Double.NaN,
                            0,
                            0,
                            Facet.kernel(),
                            SparseVector.of(),
                            Map.of()));
            if (result.status() == Status.CANCELLED && attempt.isAbandoned()) {
                attempt.handBack();
                Log.infof("Run %s is handed back.", attempt.run().getId());
                return false;
            }
            if (!attempt.finish(result)) {
                Log.warnf(
                        "Run %s is another server's now, so this attempt is dropped.",
                        attempt.run().getId());
                return false;
            }
            metrics.solved(spec.getProblem(), result);
            Log.infof("Run %s ends: %s.", attempt.run().getId(), result.status().label());
        } catch (RuntimeException | OutOfMemoryError failure) {
            if (Faults.isOutage(failure)) {
                attempt.handBack();
                return false;
            }
            attempt.fail(
                    Objects.requireNonNullElse(Faults.status(failure).getDescription(), ""),
                    failure instanceof BadInputException);
        }
        return true;
    }
}
