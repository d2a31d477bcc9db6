package dev.facet.core.panel;

import dev.facet.core.Result;
import dev.facet.core.SparseVector;
import dev.facet.core.Stage;
import dev.facet.core.Status;
import dev.facet.core.auto.SmallSimplexSolver;
import dev.facet.core.kernel.Draws;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.operator.StoredOperator;
import dev.facet.core.solver.Session;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;

/**
 * Looks for the predictors' importances under which their best match also tracks the outcome best. That misfit has kinks
 * and many valleys, so the search is differential evolution, over the importances' logarithms. It certifies nothing.
 */
final class ImportanceSearch {
    /** As a fraction of the largest importance. At zero, the predictors would no longer fix the weights. */
    static final double LEAST = 1e-8;

    private static final int MEMBERS_PER_PREDICTOR = 8;
    private static final int MOST_MEMBERS = 120;
    private static final int MOST_GENERATIONS = 500;
    private static final int GENERATIONS_PER_REPORT = 50;
    private static final double CROSSOVER = 0.9;

    /** The search ends once the best half of its members agree to this fraction. */
    private static final double AGREED = 1e-7;

    private final double[][] offsets;
    private final double[][] byPredictor;
    private final StoredOperator misses;
    private final Session session;
    private final Draws draws;
    private final double[][] gram;
    private final SmallSimplexSolver solver;
    private final double[] weights;
    private final double[] errors;
    private double[] importances = {};
    private int tried;

    ImportanceSearch(double[][] offsets, Comparison comparison, Session session) {
        this.offsets = offsets;
        this.session = session;
        byPredictor = DenseMatrix.ofColumns(offsets).transposed().toDense().columnArrays();
        double[][] histories = comparison.histories();
        Arrays.stream(histories).forEach(history -> session.kernels().addScaled(-1, comparison.actual, history));
        misses = StoredOperator.of(
                DenseMatrix.ofColumns(histories), session.kernels().serial());
        draws = new Draws(session.options().seed(), comparison.treated[0]);
        gram = new double[offsets.length][offsets.length];
        solver = new SmallSimplexSolver(gram, 1, this::formRow);
        weights = new double[offsets.length];
        errors = new double[comparison.before];
    }

    int tried() {
        return tried;
    }

    /** Returns importances that sum to 1. */
    double[] run() {
        int size = byPredictor.length;
        double[][] members = new double[Math.min(MOST_MEMBERS, MEMBERS_PER_PREDICTOR * size)][];
        Arrays.setAll(members, member -> member == 0 ? new double[size] : draws.uniforms(size));
        double[] misfits = Vectors.of(members.length, member -> misfit(members[member]));
        for (int generation = 1;
                generation <= MOST_GENERATIONS && !agree(misfits) && !session.isInterrupted();
                generation++) {
            for (int member = 0; member < members.length; member++) {
                double[] trial = offspring(members, member);
                double misfit = misfit(trial);
                members[member] = misfit <= misfits[member] ? trial : members[member];
                misfits[member] = Math.min(misfit, misfits[member]);
            }
            if (generation % GENERATIONS_PER_REPORT == 0) {
                report(members[Vectors.indexOfLeast(misfits)], generation);
            }
        }
        return importancesOf(members[Vectors.indexOfLeast(misfits)]);
    }

    /** Empty where the quick solver cannot find them. */
    Optional<double[]> weightsAt(double[] given) {
        importances = given;
        for (int donor = 0; donor < offsets.length; donor++) {
            gram[donor][donor] = 0;
            for (int predictor = 0; predictor < given.length; predictor++) {
                gram[donor][donor] += given[predictor] * offsets[donor][predictor] * offsets[donor][predictor];
            }
        }
        return solver.solve(new double[weights.length], weights) ? Optional.of(weights) : Optional.empty();
    }

    private void formRow(int donor) {
        Arrays.fill(gram[donor], 0);
        for (int predictor = 0; predictor < importances.length; predictor++) {
            session.kernels()
                    .addScaled(importances[predictor] * offsets[donor][predictor], byPredictor[predictor], gram[donor]);
        }
    }

    private double misfit(double[] exponents) {
        session.kernels().checkpoint();
        tried++;
        if (weightsAt(importancesOf(exponents)).isEmpty()) {
            return Double.POSITIVE_INFINITY;
        }
        misses.multiply(weights, errors);
        return session.kernels().dot(errors, errors);
    }

    private double[] offspring(double[][] members, int parent) {
        double[] base = members[draws.below(members.length)];
        double[] from = members[draws.below(members.length)];
        double[] to = members[draws.below(members.length)];
        double length = 0.4 + 0.5 * draws.uniform();
        return Vectors.of(
                base.length,
                place -> draws.uniform() < CROSSOVER
                        ? Math.max(0, Math.min(1, base[place] + length * (to[place] - from[place])))
                        : members[parent][place]);
    }

    private static double[] importancesOf(double[] exponents) {
        double[] importances = Vectors.of(exponents.length, place -> Math.exp(Math.log(LEAST) * exponents[place]));
        Vectors.scale(1 / Vectors.sum(importances), importances);
        return importances;
    }

    private static boolean agree(double[] misfits) {
        double[] sorted = misfits.clone();
        Arrays.sort(sorted);
        return sorted[sorted.length / 2] <= (1 + AGREED) * sorted[0];
    }

    /** Nothing bounds the misfit from below but zero. */
    private void report(double[] best, int generation) {
        double misfit = misfit(best);
        session.publish(
                new Result(Status.STATIONARY, "", misfit, misfit, 0, 0, "", SparseVector.of(weights), Map.of()),
                new Stage("importances", generation, MOST_GENERATIONS));
    }
}
