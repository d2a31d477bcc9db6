package dev.facet.server.app.benchmark;

import dev.facet.proto.Codec;
import dev.facet.proto.ContentHash;
import dev.facet.server.app.execution.RunExecutor;
import dev.facet.server.app.execution.SuiteRunner;
import dev.facet.server.app.run.Submissions;
import dev.facet.store.BenchmarkStore;
import dev.facet.store.RunStore;
import dev.facet.v1.BenchmarkSlot;
import dev.facet.v1.Run;
import dev.facet.v1.RunSpec;
import dev.facet.v1.RunState;
import dev.facet.v1.SolveOptions;
import dev.facet.v1.Suite;
import dev.facet.v1.SuiteCase;
import dev.facet.v1.SuiteMethod;
import io.quarkus.narayana.jta.QuarkusTransaction;
import jakarta.inject.Singleton;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Works through a suite, one timed run at a time. Each run has a fixed request id, so starting again is resuming. */
@Singleton
final class BenchmarkRunner implements SuiteRunner {
    private static final double USUAL_MARGIN = 1e-6;

    private final BenchmarkStore store;
    private final RunStore runs;
    private final RunExecutor executor;

    BenchmarkRunner(BenchmarkStore store, RunStore runs, RunExecutor executor) {
        this.store = store;
        this.runs = runs;
        this.executor = executor;
    }

    static SolveOptions options(RunSpec spec, SuiteMethod method) {
        return spec.getOptions().toBuilder().mergeFrom(method.getOptions()).build();
    }

    @Override
    public boolean run(String id) {
        if (!store.advance(id, RunState.RUN_STATE_RUNNING, "")) {
            return true;
        }
        Suite suite = store.suite(id);
        List<SuiteMethod> methods = suite.getMethodsList().stream()
                .sorted(Comparator.comparing(method -> !method.getLabel().equals(suite.getReference())))
                .toList();
        Set<String> warmed = new HashSet<>();
        for (SuiteCase each : suite.getCasesList()) {
            SolveOptions.Builder target = SolveOptions.newBuilder();
            for (SuiteMethod method : methods) {
                RunSpec spec = each.getSpec().toBuilder()
                        .setName(each.getName())
                        .setOptions(options(each.getSpec(), method).toBuilder().mergeFrom(target.build()))
                        .build();
                Optional<Run> last = repeat(
                        suite,
                        spec,
                        BenchmarkSlot.newBuilder()
                                .setBenchmarkId(id)
                                .setCaseName(each.getName())
                                .setMethodLabel(method.getLabel()),
                        warmed);
                if (last.isEmpty()) {
                    return !store.advance(id, RunState.RUN_STATE_QUEUED, "");
                }
                // A reference that stopped short sets no target: reaching its value would say nothing of the others.
                if (method.getLabel().equals(suite.getReference()) && BenchmarkReports.succeeded(last.get())) {
                    double value = last.get().getResult().getObjective();
                    target.setTargetValue(value
                            + (suite.hasReferenceMargin() ? suite.getReferenceMargin() : USUAL_MARGIN)
                                    * (1 + Math.abs(value)));
                }
            }
        }
        store.advance(id, RunState.RUN_STATE_FINISHED, "");
        return true;
    }

    /** The last repetition, or nothing if the execution was cancelled or handed back. */
    private Optional<Run> repeat(Suite suite, RunSpec spec, BenchmarkSlot.Builder slot, Set<String> warmed) {
        Optional<Run> last = Optional.empty();
        for (int repetition = 1; repetition <= suite.getRepetitions(); repetition++) {
            Optional<Run> run = place(spec, slot.setRepetition(repetition).build());
            if (run.isPresent() && !Codec.hasEnded(run.get().getState())) {
                boolean cold = warmed.add(spec.getProblem() + " " + slot.getMethodLabel());
                run = executor.execute(
                                run.get().getId(),
                                cold ? RunExecutor.Timing.TIMED_AFTER_WARM_UP : RunExecutor.Timing.TIMED)
                        ? run
                        : Optional.empty();
            }
            last = run.map(ended -> runs.summary(ended.getId())).filter(ended -> Codec.hasEnded(ended.getState()));
            if (last.isEmpty()) {
                break;
            }
        }
        return last;
    }

    private Optional<Run> place(RunSpec spec, BenchmarkSlot slot) {
        RunStore.Request request = new RunStore.Request("benchmark " + ContentHash.ofRequest(slot), "");
        return QuarkusTransaction.requiringNew()
                .call(() -> !store.advance(slot.getBenchmarkId(), RunState.RUN_STATE_RUNNING, "")
                        ? Optional.empty()
                        : runs.earlier(request)
                                .or(() -> Optional.of(runs.add(
                                        Run.newBuilder()
                                                .setId(Submissions.newId())
                                                .setSpec(spec)
                                                .setState(RunState.RUN_STATE_QUEUED)
                                                .setRerunnable(true)
                                                .setBenchmark(slot)
                                                .build(),
                                        request,
                                        List.of()))));
    }
}
