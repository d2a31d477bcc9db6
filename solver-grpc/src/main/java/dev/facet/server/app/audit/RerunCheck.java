package dev.facet.server.app.audit;

import dev.facet.core.Listener;
import dev.facet.core.Result;
import dev.facet.proto.Codec;
import dev.facet.proto.Provenances;
import dev.facet.proto.TraceSampler;
import dev.facet.store.TraceStore;
import dev.facet.v1.Iterate;
import dev.facet.v1.Provenance;
import dev.facet.v1.RerunResponse;
import dev.facet.v1.Run;
import dev.facet.v1.SolveStatus;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.Stream;

/** Compares a solve, as it goes, with a stored run's trace, and stops it at the first difference. */
final class RerunCheck implements Listener {
    private final Run run;
    private final TraceStore traces;
    private final BooleanSupplier clientLeft;
    private final TraceSampler sampler;
    private final Deque<Iterate> page = new ArrayDeque<>();
    private final RerunResponse.Builder verdict = RerunResponse.newBuilder().setIdentical(true);

    /** A run that the clock or a user stopped is repeated up to the same iterate. */
    private final boolean wasInterrupted;

    private final long lastIteration;

    /** What the repeated run was at the stored result's iteration, with its weights. */
    private Optional<Iterate> checkpoint = Optional.empty();

    private volatile boolean done;

    /** An interrupted run is stopped so many iterates before its last. */
    RerunCheck(Run run, TraceStore traces, BooleanSupplier clientLeft, int windUp) {
        this.run = run;
        this.traces = traces;
        this.clientLeft = clientLeft;
        sampler = new TraceSampler(run.getSpec().getTrace(), traces.lastBeginning(run.getId()), this::compare);
        SolveStatus status = run.getResult().getStatus();
        wasInterrupted = status == SolveStatus.SOLVE_STATUS_CANCELLED || status == SolveStatus.SOLVE_STATUS_TIME_LIMIT;
        lastIteration = wasInterrupted ? run.getResult().getIterations() - windUp : Long.MAX_VALUE;
        done = lastIteration < 0;
    }

    @Override
    public void accept(dev.facet.core.Iterate iterate) {
        sampler.accept(iterate);
        if (wasInterrupted && iterate.iteration() == run.getResult().getIterations()) {
            Iterate.Builder point = Iterate.newBuilder().setWeights(Codec.message(iterate.weights()));
            iterate.stage().map(Codec::message).ifPresent(point::setStage);
            checkpoint = Optional.of(point.build());
        }
        if (iterate.iteration() >= lastIteration) {
            done = true;
        }
    }

    @Override
    public boolean isCancelled() {
        return done || clientLeft.getAsBoolean();
    }

    /** A resumed run that was interrupted again may have ended with the result at its checkpoint. */
    RerunResponse verdict(Result result, Function<Iterate, Result> resultAt) {
        if (!wasInterrupted) {
            sampler.finish(result);
            if (verdict.getIdentical() && !page.isEmpty()) {
                verdict.setIdentical(false).setStored(page.getFirst());
            }
        }
        if (!isStored(result)
                && checkpoint
                        .filter(unused -> run.getAttempts() > 1)
                        .map(resultAt)
                        .filter(this::isStored)
                        .isEmpty()) {
            verdict.setIdentical(false);
        }
        return verdict.setLikelyCause(verdict.getIdentical() ? "" : cause()).build();
    }

    /** After an interruption a run may still publish two iterates, so a difference that late may only mean an earlier stop. */
    boolean mayHaveStoppedEarlier() {
        return wasInterrupted
                && !verdict.getIdentical()
                && lastIteration >= Math.max(0, run.getResult().getIterations() - 1)
                && (!verdict.hasRepeated() || verdict.getRepeated().getIteration() >= lastIteration - 1);
    }

    private boolean isStored(Result result) {
        return Double.compare(result.objective(), run.getResult().getObjective()) == 0
                && result.solution().equals(Codec.vector(run.getResult().getSolution()));
    }

    private void compare(Iterate repeated) {
        // What an interrupted run publishes as it winds up may be past its trace, or in place of what it had come to
        // before.
        if (!verdict.getIdentical()
                || repeated.getIteration() > lastIteration
                || (wasInterrupted && repeated.getSequence() >= run.getTraceLength())) {
            return;
        }
        if (page.isEmpty()) {
            page.addAll(traces.page(
                    run.getId(),
                    repeated.getSequence(),
                    Codec.wantsWeights(run.getSpec().getTrace().getWeights())));
        }
        Iterate stored = page.poll();
        if (stored != null && isSame(stored, repeated)) {
            verdict.setIteratesCompared(verdict.getIteratesCompared() + 1);
        } else {
            verdict.setIdentical(false).setRepeated(repeated);
            Optional.ofNullable(stored).ifPresent(verdict::setStored);
            done = true;
        }
    }

    /** The traces of 0.2.0 lack these two figures of cross-validation. */
    private static boolean isSame(Iterate stored, Iterate repeated) {
        Iterate.Builder comparable = repeated.toBuilder().setSeconds(stored.getSeconds());
        Stream.of("held_out_r_squared", "held_out_accuracy")
                .filter(figure -> repeated.hasStage() && !stored.getStage().containsFigures(figure))
                .forEach(figure -> comparable.getStageBuilder().removeFigures(figure));
        return comparable.build().equals(stored);
    }

    private String cause() {
        Provenance then = run.getProvenance();
        Provenance now = Provenances.here(0);
        if (!then.getKernel().equals(now.getKernel())) {
            return "The run used the kernel " + then.getKernel() + ", and this server has " + now.getKernel()
                    + ", which rounds differently.";
        }
        if (!then.getVersion().equals(now.getVersion())) {
            return "The run was solved by version " + then.getVersion() + ", and this is " + now.getVersion() + ".";
        }
        if (!then.getJvm().equals(now.getJvm()) || !then.getCpu().equals(now.getCpu())) {
            return "The run used " + then.getJvm() + " on " + then.getCpu()
                    + ", whose exponentials and logarithms may round differently from " + now.getJvm() + " on "
                    + now.getCpu() + ".";
        }
        return wasInterrupted
                ? "The run was stopped between two iterates, in work that a rerun cannot stop at the same place."
                : "Kernel and version are the same, so the stored run may have been changed, or the program rebuilt with changes.";
    }
}
