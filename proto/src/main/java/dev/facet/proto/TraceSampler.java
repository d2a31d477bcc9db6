package dev.facet.proto;

import dev.facet.core.Result;
import dev.facet.core.Snapshot;
import dev.facet.core.SparseVector;
import dev.facet.v1.Iterate;
import dev.facet.v1.TraceOptions;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Chooses the iterates that a trace keeps. Every report of a stage is kept. Otherwise the choice depends on the iteration's number alone, so a repeated run keeps
 * the same ones.
 */
public final class TraceSampler {
    /** After twice as many, so many are kept each time the count doubles. */
    private static final int KEPT_PER_DOUBLING = 512;

    private final TraceOptions options;
    private final Consumer<Iterate> consumer;
    private long sequence;
    private boolean skippedLast;

    public TraceSampler(TraceOptions options, long firstSequence, Consumer<Iterate> consumer) {
        this.options = options;
        this.consumer = consumer;
        sequence = firstSequence;
    }

    public void accept(dev.facet.core.Iterate iterate) {
        long stride = Math.max(1, Long.highestOneBit(iterate.iteration()) / KEPT_PER_DOUBLING);
        skippedLast =
                !options.getEveryIterate() && iterate.stage().isEmpty() && (iterate.iteration() & (stride - 1)) != 0;
        if (!skippedLast) {
            Iterate.Builder message = Codec.message(iterate.snapshot());
            iterate.stage().ifPresent(stage -> message.setStage(Codec.message(stage)));
            emit(message, iterate::weights);
        }
    }

    /** Nobody knows an iterate to be the last until the solve has ended, so the result stands in for one that was skipped. */
    public void finish(Result result) {
        if (skippedLast) {
            emit(
                    Codec.message(new Snapshot(
                            result.iterations(),
                            "maximum".equals(result.details().get("sense")) ? -result.objective() : result.objective(),
                            result.gap(),
                            result.solveSeconds(),
                            "result",
                            0,
                            result.solution().indices().length,
                            0,
                            0)),
                    result::solution);
        }
    }

    private void emit(Iterate.Builder message, Supplier<SparseVector> weights) {
        message.setSequence(sequence++);
        if (Codec.wantsWeights(options.getWeights())) {
            message.setWeights(Codec.filtered(Codec.message(weights.get()), options.getWeights()));
        }
        consumer.accept(message.build());
    }
}
