package dev.facet.core.panel;

import dev.facet.core.Audit;
import dev.facet.core.Options;
import dev.facet.core.Result;
import dev.facet.core.SparseVector;
import dev.facet.core.Status;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.objective.LossObjective;
import dev.facet.core.operator.StoredOperator;
import dev.facet.core.set.Simplex;
import dev.facet.core.solver.Session;
import dev.facet.core.solver.Task;
import dev.facet.core.unmixing.SimplexFit;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** The mixture of some columns that comes nearest to a target, where many mixtures may come equally near. */
final class Hull {
    /** A misfit this small beside the nearest column's is rounding. */
    private static final double EXACT = 1e-12;

    /** A column whose slope is within this fraction of the misfit of the least may share in a best mixture. */
    private static final double TIED = 1e-5;

    /** Weights that differ by less are the same answer. */
    private static final double SAME = 1e-4;

    private static final int POLISHING_STEPS = 3;
    private static final int MOST_FINISHING_STEPS = 100;

    private final double[][] columns;
    private final double[] target;
    private final double[] rowWeights;
    private final SimplexFit fit;

    /** Each column's own misfit, and the one below which a column is the target itself. */
    private final double[] misfits;

    private final double sameMisfit;

    Hull(double[][] columns, double[] target) {
        this(columns, target, Vectors.filled(target.length, 1));
    }

    Hull(double[][] columns, double[] target, double[] rowWeights) {
        this.columns = columns;
        this.target = target;
        this.rowWeights = rowWeights;
        fit = new SimplexFit(DenseMatrix.ofColumns(columns), rowWeights, Simplex.unit(columns.length));
        misfits = Vectors.of(columns.length, column -> misfit(columns[column]));
        sameMisfit = EXACT * EXACT * misfit(new double[target.length]);
    }

    Result solve(Session session, boolean fromCallersStart) {
        Session own = session.withOptions(withFloor(session.options(), new double[0]));
        return fromCallersStart
                ? own.minimize(kernels -> fit.task(target, kernels))
                : own.run(fit.task(target, session.kernels()));
    }

    /** Certifies weights that are all but best, by the method that moves them least. */
    Result finish(double[] weights, Session session) {
        Options options = session.options().withMethod("auto").withMethodParameters(Map.of());
        Task task = fit.task(target, session.kernels());
        double[] start = weights;
        if (withFloor(options, weights).absoluteTolerance() > options.absoluteTolerance()) {
            // The wider floor is for what a few steps cannot remove.
            start = session.silent()
                    .withOptions(options.withMaxIterations(POLISHING_STEPS))
                    .run(task.from(weights))
                    .solution()
                    .toDense();
        }
        return session.withOptions(withFloor(options, start)).run(task.from(start));
    }

    /** Among the best mixtures, the most even one: that of the least sum of squared weights. */
    Result evenest(Result best, Optional<SameFit> others, Session session) {
        double[] weights = best.solution().toDense();
        Session brief = session.silent().withOptions(session.options().withMaxIterations(MOST_FINISHING_STEPS));
        return others.map(same -> same.nearest(new double[weights.length]))
                .filter(even -> IntStream.range(0, even.length)
                        .anyMatch(column -> Math.abs(even[column] - weights[column]) > SAME))
                .map(even -> finish(even, brief))
                // Columns in very different units can spoil the projection, and a certified mixture must not be lost to
                // that.
                .filter(even -> even.status().isSuccess())
                .map(even -> finish(even.solution().toDense(), session))
                .orElse(best);
    }

    boolean isExact(Result result) {
        return result.objective() <= EXACT * nearestOther();
    }

    /** The mixtures that are as good as a best one, unless the columns that could share in them leave no freedom. */
    Optional<SameFit> others(Result best, Session session) {
        return others(best, columns, session);
    }

    /** Those of them that also mix the given columns, which extend this hull's, into the same vector. */
    Optional<SameFit> others(Result best, double[][] kept, Session session) {
        if (!best.status().isSuccess()) {
            return Optional.empty();
        }
        double[] weights = best.solution().toDense();
        double[] mixed = StoredOperator.times(DenseMatrix.ofColumns(columns), weights);
        double[] slopes = Vectors.of(
                columns.length,
                column -> 2
                        * Vectors.sum(Vectors.of(
                                target.length,
                                row -> rowWeights[row]
                                        * (mixed[row] - target[row])
                                        * (columns[column][row] - mixed[row]))));
        boolean exact = isExact(best);
        return SameFit.of(
                kept,
                weights,
                Vectors.where(
                        columns.length,
                        column ->
                                exact || weights[column] > 0 || slopes[column] <= TIED * best.objective() + best.gap()),
                session.kernels().scalar());
    }

    Audit audit(Result result, Options options) {
        return fit.audit(
                DenseMatrix.ofColumns(target),
                result,
                withFloor(options, result.solution().toDense()));
    }

    /** For a fit whose figures a result holds beside its own. */
    Audit audit(Status status, double misfit, double gap, SparseVector weights, Options options) {
        return audit(new Result(status, "", misfit, gap, 0, 0, "", weights, Map.of()), options);
    }

    /**
     * The solver's floor rests on the nearest column, and vanishes where that is the target itself. This one then rests on
     * the nearest other, and on the terms of the given mixture.
     */
    private Options withFloor(Options options, double[] weights) {
        if (misfits[Vectors.indexOfLeast(misfits)] > sameMisfit) {
            return options;
        }
        double nearest = nearestOther();
        double terms = Vectors.sum(Vectors.of(
                Math.min(weights.length, misfits.length), column -> weights[column] * Math.sqrt(misfits[column])));
        double error = LossObjective.ROUNDING * (Math.sqrt(nearest) + terms);
        return options.withAbsoluteTolerance(
                Math.max(options.absoluteTolerance(), LossObjective.floorOfSquares(0, error, nearest)));
    }

    /** The least misfit of a column that is not the target itself. */
    private double nearestOther() {
        return Arrays.stream(misfits)
                .filter(misfit -> misfit > sameMisfit)
                .min()
                .orElse(sameMisfit);
    }

    private double misfit(double[] column) {
        return Vectors.sum(Vectors.of(target.length, row -> rowWeights[row] * Math.pow(column[row] - target[row], 2)));
    }
}
