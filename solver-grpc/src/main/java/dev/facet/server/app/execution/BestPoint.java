package dev.facet.server.app.execution;

import dev.facet.core.SparseVector;
import dev.facet.proto.Codec;
import dev.facet.v1.Iterate;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The best of a run's stored iterates, over all its attempts, with its weights. */
final class BestPoint {
    /** A run that is younger has no checkpoint: it is quicker to come as far again. */
    static final double LEAST_SECONDS = 0.1;

    /** A large point is written less often, so that it takes about this much of the database. */
    private static final double BYTES_PER_SECOND = 5e6;

    /** Copying so many takes long enough to matter, so the solver then gets so many times as long in between. */
    private static final int MANY_VARIABLES = 100_000;

    private static final int WORK_PER_COPY = 20;

    private final Optional<Iterate> earlier;
    private double ownMerit = Double.POSITIVE_INFINITY;
    private double nextCopy = LEAST_SECONDS;
    private double keptMerit;
    private boolean validates;
    private @Nullable Candidate unsaved;
    private Instant due = Instant.EPOCH;

    private record Candidate(Iterate iterate, SparseVector weights) {}

    BestPoint(Optional<Iterate> earlier) {
        this.earlier = earlier;
        keptMerit = earlier.map(BestPoint::merit).orElse(Double.POSITIVE_INFINITY);
    }

    /** An earlier attempt's point, for as long as this one has found none as good. */
    synchronized Optional<Iterate> unmatched() {
        return earlier.filter(best -> merit(best) < ownMerit);
    }

    boolean hasEarlier() {
        return earlier.isPresent();
    }

    /** Once cross-validation has begun, the solve at its choice has no held-out loss to compete with. */
    synchronized void offer(Iterate iterate, Supplier<SparseVector> weights) {
        validates |= isValidated(iterate);
        if (validates && !isValidated(iterate)) {
            return;
        }
        double merit = merit(iterate);
        ownMerit = Math.min(ownMerit, merit);
        if (merit < keptMerit && (iterate.getSeconds() >= nextCopy || validates)) {
            keptMerit = merit;
            long start = System.nanoTime();
            unsaved = new Candidate(iterate, weights.get());
            double spent = (System.nanoTime() - start) / 1e9;
            nextCopy = unsaved.weights().length() > MANY_VARIABLES ? iterate.getSeconds() + WORK_PER_COPY * spent : 0;
        }
    }

    /** What is to be written now, until it is known to be {@link #saved}. The solver need not wait while it is encoded. */
    synchronized Supplier<Optional<Iterate>> pending(boolean urgent) {
        Optional<Candidate> candidate =
                Optional.ofNullable(unsaved).filter(unused -> urgent || due.isBefore(Instant.now()));
        return () -> candidate.map(best -> best.iterate().toBuilder()
                .setWeights(Codec.message(best.weights()))
                .build());
    }

    synchronized void saved(Iterate best) {
        due = Instant.now().plusMillis((long) (1000 * best.getSerializedSize() / BYTES_PER_SECOND));
        if (unsaved != null && unsaved.iterate().getSequence() == best.getSequence()) {
            unsaved = null;
        }
    }

    private static boolean isValidated(Iterate iterate) {
        return iterate.getStage().containsFigures("held_out_loss");
    }

    private static double merit(Iterate iterate) {
        return iterate.getStage().getName().equals("targets")
                ? -iterate.getStage().getDone()
                : iterate.getStage().getFiguresOrDefault("held_out_loss", iterate.getObjective());
    }
}
