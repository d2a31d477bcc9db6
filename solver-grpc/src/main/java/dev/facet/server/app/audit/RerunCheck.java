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
import dev.facet.v1.SolveResult;
import dev.facet.v1.SolveStatus;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.function.BooleanSupplier;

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

    private volatile boolean done;

    RerunCheck(Run run, TraceStore traces, BooleanSupplier clientLeft) {
        this.run = run;
        this.traces = traces;
        this.clientLeft = clientLeft;
        sampler = new TraceSampler(run.getSpec().getTrace(), traces.lastBeginning(run.getId()), this::compare);
        SolveStatus status = run.getResult().getStatus();
        wasInterrupted = status == SolveStatus.SOLVE_STATUS_CANCELLED || status == SolveStatus.SOLVE_STATUS_TIME_LIMIT;
    }

    @Override
    public void accept(dev.facet.core.Iterate iterate) {
        sampler.accept(iterate);
        if (wasInterrupted && iterate.iteration() >= run.getResult().getIterations()) {
            done = true;
        }
    }

    @Override
    public boolean isCancelled() {
        return done || clientLeft.getAsBoolean();
    }

    RerunResponse verdict(Result result) {
        sampler.finish(result);
        SolveResult stored = run.getResult();
        if (verdict.getIdentical() && !page.isEmpty()) {
            verdict.setIdentical(false).setStored(page.getFirst());
        }
        if (Double.compare(result.objective(), stored.getObjective()) != 0
                || !result.solution().equals(Codec.vector(stored.getSolution()))) {
            verdict.setIdentical(false);
        }
        return verdict.setLikelyCause(verdict.getIdentical() ? "" : cause()).build();
    }

    private void compare(Iterate repeated) {
        if (!verdict.getIdentical()) {
            return;
        }
        if (page.isEmpty()) {
            page.addAll(traces.page(
                    run.getId(),
                    repeated.getSequence(),
                    Codec.wantsWeights(run.getSpec().getTrace().getWeights())));
        }
        Iterate stored = page.poll();
        if (stored != null
                && stored.toBuilder().setSeconds(repeated.getSeconds()).build().equals(repeated)) {
            verdict.setIteratesCompared(verdict.getIteratesCompared() + 1);
        } else {
            verdict.setIdentical(false).setRepeated(repeated);
            Optional.ofNullable(stored).ifPresent(verdict::setStored);
            done = true;
        }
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
                ? "The run was stopped in the middle of work that has no iterates, such as its folds or further starts."
                : "Kernel and version are the same, so the stored run may have been changed, or the program rebuilt with changes.";
    }
}
