package dev.facet.core.solver;

import dev.facet.core.Iterate;
import dev.facet.core.Result;
import dev.facet.core.Snapshot;
import dev.facet.core.SparseVector;
import dev.facet.core.Stage;
import java.util.Optional;
import java.util.function.Supplier;

/** A result that no loop produced, as an iterate of the trace. */
record Report(long iteration, double seconds, Result result, Optional<Stage> stage, Supplier<SparseVector> point)
        implements Iterate {
    @Override
    public double objective() {
        return result.objective();
    }

    @Override
    public double gap() {
        return result.gap();
    }

    @Override
    public Snapshot snapshot() {
        String step = stage.map(Stage::name).orElse("direct");
        return new Snapshot(
                iteration,
                objective(),
                gap(),
                seconds,
                step,
                1,
                result.solution().indices().length,
                0,
                0);
    }

    @Override
    public SparseVector weights() {
        return point.get();
    }
}
