package dev.facet.cli.solve;

import dev.facet.cli.output.Console;
import dev.facet.cli.output.Format;
import dev.facet.core.Arguments;
import dev.facet.core.BadInputException;
import dev.facet.core.Catalog;
import dev.facet.core.Facet;
import dev.facet.core.Generator;
import dev.facet.core.Listener;
import dev.facet.core.Options;
import dev.facet.core.Problem;
import dev.facet.core.ProblemType;
import dev.facet.core.Result;
import dev.facet.proto.Codec;
import dev.facet.proto.TraceSampler;
import dev.facet.v1.Iterate;
import dev.facet.v1.Run;
import dev.facet.v1.RunSpec;
import dev.facet.v1.RunState;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/** A solve in this process. */
final class LocalSolve implements Listener {
    private static final int WARM_UP_ROUNDS = 10;
    private static final Duration WARM_UP_DELAY = Duration.ofMillis(400);

    private static volatile boolean solving;

    private final TraceSampler sampler;
    private volatile boolean cancelled;

    private LocalSolve(TraceSampler sampler) {
        this.sampler = sampler;
    }

    /** Has the JIT compile the kernels while the data is being read or generated. */
    static void warmUp() {
        Thread thread = new Thread(() -> {
            // Small data is there at once, and solved sooner than the JIT could help.
            LockSupport.parkNanos(WARM_UP_DELAY.toNanos());
            for (int round = 0; round < WARM_UP_ROUNDS && !solving; round++) {
                Facet.warmUp(() -> solving);
            }
        });
        thread.setDaemon(true);
        thread.start();
    }

    /** Without a problem, the spec's recipe gives it. The run has no id. */
    static Run run(RunSpec spec, Optional<Problem> given, Consumer<Iterate> iterates) {
        Facet.scalarKernelReason()
                .ifPresent(reason -> Console.note("Using the slower scalar kernels, because " + reason + "."));
        Problem problem = given.orElseGet(() -> generate(spec));
        solving = true;
        LocalSolve listener = new LocalSolve(new TraceSampler(spec.getTrace(), 0, iterates));
        Interruption.onInterrupt(() -> listener.cancelled = true);
        Result result = Facet.solve(problem, withinHeap(problem, Codec.options(spec.getOptions())), listener);
        return Run.newBuilder()
                .setSpec(spec)
                .setState(RunState.RUN_STATE_FINISHED)
                .setResult(Codec.message(result))
                .build();
    }

    /** A quarter of the heap is left to the collector. */
    private static Options withinHeap(Problem problem, Options options) {
        long heap = Runtime.getRuntime().maxMemory();
        long data = problem.data().bytes();
        problem.workspace(options)
                .shortfall(data, heap, "Raise the limit with FACET_JAVA_OPTIONS=-Xmx...")
                .ifPresent(reason -> {
                    throw new BadInputException(reason);
                });
        return options.withMemory(Math.max(1, (heap - data) / 4 * 3));
    }

    private static Problem generate(RunSpec spec) {
        ProblemType type = Catalog.problem(spec.getProblem());
        Generator generator = type.requireGenerator();
        Arguments recipe = generator.recipe(spec.getGenerate().getParametersMap());
        if (generator.bytes(recipe) > Runtime.getRuntime().maxMemory()) {
            throw new BadInputException("The instance takes " + Format.bytes(generator.bytes(recipe))
                    + ", and there are " + Format.bytes(Runtime.getRuntime().maxMemory())
                    + ". Choose a smaller n, or raise the limit with FACET_JAVA_OPTIONS=-Xmx...");
        }
        return type.create(generator.generate(recipe), spec.getParametersMap());
    }

    @Override
    public void accept(dev.facet.core.Iterate iterate) {
        sampler.accept(iterate);
    }

    @Override
    public boolean isCancelled() {
        return cancelled;
    }
}
