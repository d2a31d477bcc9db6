package dev.facet.cli;

import dev.facet.core.Arguments;
import dev.facet.core.BadInputException;
import dev.facet.core.Catalog;
import dev.facet.core.Facet;
import dev.facet.core.Generator;
import dev.facet.core.Listener;
import dev.facet.core.Problem;
import dev.facet.core.ProblemType;
import dev.facet.core.Result;
import dev.facet.proto.Codec;
import dev.facet.proto.TraceSampler;
import dev.facet.v1.Iterate;
import dev.facet.v1.Run;
import dev.facet.v1.RunSpec;
import dev.facet.v1.RunState;
import java.util.Optional;
import java.util.function.Consumer;

/** A solve in this process. */
final class LocalSolve implements Listener {
    private final TraceSampler sampler;
    private volatile boolean cancelled;

    private LocalSolve(TraceSampler sampler) {
        this.sampler = sampler;
    }

    /** Without a problem, the spec's recipe gives it. The run has no id. */
    static Run run(RunSpec spec, Optional<Problem> given, Consumer<Iterate> iterates) {
        Facet.scalarKernelReason().ifPresent(reason -> Console.note("Using the slower scalar kernels, because " + reason + "."));
        Problem problem = given.orElseGet(() -> generate(spec));
        LocalSolve listener = new LocalSolve(new TraceSampler(spec.getTrace(), 0, iterates));
        Interruption.onInterrupt(() -> listener.cancelled = true);
        Result result = Facet.solve(problem, Codec.options(spec.getOptions()), listener);
        return Run.newBuilder().setSpec(spec).setState(RunState.RUN_STATE_FINISHED).setResult(Codec.message(result)).build();
    }

    private static Problem generate(RunSpec spec) {
        ProblemType type = Catalog.problem(spec.getProblem());
        Generator generator = type.requireGenerator();
        Arguments recipe = generator.recipe(spec.getGenerate().getParametersMap());
        if (generator.bytes(recipe) > Runtime.getRuntime().maxMemory()) {
            throw new BadInputException("The instance takes " + Format.bytes(generator.bytes(recipe)) + ", and there are " + Format.bytes(Runtime.getRuntime().maxMemory())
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
