package dev.facet.core.panel;

import dev.facet.core.Audit;
import dev.facet.core.Options;
import dev.facet.core.Result;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.operator.StoredOperator;
import dev.facet.core.set.Simplex;
import dev.facet.core.solver.Session;
import dev.facet.core.unmixing.SimplexFit;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** The mixture of some columns that comes nearest to a target, where many mixtures may come equally near. */
final class Hull {
    /** A misfit this small beside the columns' own is rounding. */
    private static final double EXACT = 1e-12;

    /** Likewise beside the furthest column's, and no solve can go below it. */
    private static final double ROUNDING = 0x1p-96;

    /** A column whose slope is within this fraction of the misfit of the least may share in a best mixture. */
    private static final double TIED = 1e-5;

    /** Weights that differ by less are the same answer. */
    private static final double SAME = 1e-4;

    private final double[][] columns;
    private final double[] target;
    private final double[] rowWeights;
    private final SimplexFit fit;

    Hull(double[][] columns, double[] target) {
        this(columns, target, Vectors.filled(target.length, 1));
    }

    Hull(double[][] columns, double[] target, double[] rowWeights) {
        this.columns = columns;
        this.target = target;
        this.rowWeights = rowWeights;
        fit = new SimplexFit(DenseMatrix.ofColumns(columns), rowWeights, Simplex.unit(columns.length));
    }

    Result solve(Session session, boolean fromCallersStart) {
        Session own = session.withOptions(withFloor(session.options()));
        return fromCallersStart
                ? own.minimize(kernels -> fit.task(target, kernels))
                : own.run(fit.task(target, session.kernels()));
    }

    /** Certifies weights that are all but best, by the method that moves them least. */
    Result finish(double[] weights, Session session) {
        Options options = withFloor(session.options()).withMethod("auto").withMethodParameters(Map.of());
        return session.withOptions(options)
                .run(fit.task(target, session.kernels()).from(weights));
    }

    /** Among the best mixtures, the most even one: that of the least sum of squared weights. */
    Result evenest(Result best, Optional<SameFit> others, Session session) {
        double[] weights = best.solution().toDense();
        return others.map(same -> same.nearest(new double[weights.length]))
                .filter(even -> IntStream.range(0, even.length)
                        .anyMatch(column -> Math.abs(even[column] - weights[column]) > SAME))
                .map(even -> finish(even, session))
                .orElse(best);
    }

    boolean isExact(Result result) {
        return result.objective()
                <= EXACT
                        * Arrays.stream(columns)
                                .mapToDouble(this::misfit)
                                .average()
                                .orElseThrow();
    }

    /** The mixtures that are as good as a best one, unless the columns that could share in them leave no freedom. */
    Optional<SameFit> others(Result best) {
        return others(best, columns);
    }

    /** Those of them that also mix the given columns, which extend this hull's, into the same vector. */
    Optional<SameFit> others(Result best, double[][] kept) {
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
                        column -> exact
                                || weights[column] > 0
                                || slopes[column] <= TIED * best.objective() + best.gap()));
    }

    Audit audit(Result result, Options options) {
        return fit.audit(DenseMatrix.ofColumns(target), result, withFloor(options));
    }

    /** The solver's own floor rests on the nearest column, and so vanishes where that is the target to rounding. */
    private Options withFloor(Options options) {
        double furthest = Arrays.stream(columns).mapToDouble(this::misfit).max().orElseThrow();
        return options.withAbsoluteTolerance(Math.max(options.absoluteTolerance(), ROUNDING * furthest));
    }

    private double misfit(double[] column) {
        return Vectors.sum(Vectors.of(target.length, row -> rowWeights[row] * Math.pow(column[row] - target[row], 2)));
    }
}
