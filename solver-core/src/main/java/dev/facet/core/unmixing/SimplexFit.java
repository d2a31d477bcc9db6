package dev.facet.core.unmixing;

import dev.facet.core.Audit;
import dev.facet.core.Options;
import dev.facet.core.Result;
import dev.facet.core.audit.SimplexFitAudit;
import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;
import dev.facet.core.objective.Design;
import dev.facet.core.objective.LossObjective;
import dev.facet.core.objective.SquaredLoss;
import dev.facet.core.operator.StoredOperator;
import dev.facet.core.set.FeasibleSet;
import dev.facet.core.solver.Task;

/** Weighted least squares on a simplex, for any target. */
public final class SimplexFit {
    /** Where one column alone leaves less than this of the target, the two share a level that would swamp the misfit. */
    private static final double NEAR = 1e-2;

    final Matrix features;
    final double[] weights;
    final FeasibleSet set;

    public SimplexFit(Matrix features, double[] weights, FeasibleSet set) {
        this.features = features;
        this.weights = weights;
        this.set = set;
    }

    public int size() {
        return features.columns();
    }

    public Task task(double[] target, Kernels kernels) {
        StoredOperator columns = StoredOperator.of(features, kernels);
        double[] weighted = Vectors.of(target.length, row -> weights[row] * target[row]);
        double squaredTarget = kernels.dot(weighted, target);
        double[] misfits = vertexMisfits(columns, weighted, squaredTarget);
        double[] remaining = target;
        double scale = Math.max(misfits[Vectors.indexOfLeast(misfits)], NEAR * squaredTarget);
        if (scale == NEAR * squaredTarget && features instanceof DenseMatrix) {
            // The weights' sum is fixed, so taking the target from every column changes nothing but the rounding.
            columns = StoredOperator.of(lessTarget(target, kernels), kernels);
            remaining = new double[target.length];
            misfits = vertexMisfits(columns, remaining, 0);
            scale = misfits[Vectors.indexOfLeast(misfits)];
        }
        double[] start = set.bestVertex(misfits);
        return new Task(
                new LossObjective(
                        Design.of(columns, kernels), new SquaredLoss(remaining, weights), false, null, scale, kernels),
                set,
                start);
    }

    private double[] vertexMisfits(StoredOperator columns, double[] weightedTarget, double squaredTarget) {
        double[] squares = columns.squaredDeviations(weights, new double[size()]);
        double[] products = new double[size()];
        columns.multiplyTransposed(weightedTarget, products);
        double total = set.budget();
        return Vectors.of(size(), column -> total * (total * squares[column] - 2 * products[column]) + squaredTarget);
    }

    private Matrix lessTarget(double[] target, Kernels kernels) {
        double[][] columns = new double[size()][];
        for (int column = 0; column < columns.length; column++) {
            columns[column] = features.column(column).clone();
            kernels.addScaled(-1 / set.budget(), target, columns[column]);
        }
        return DenseMatrix.ofColumns(columns);
    }

    public Audit audit(Matrix targets, Result result, Options options) {
        return new SimplexFitAudit(features, weights, set).of(targets, result, options);
    }
}
