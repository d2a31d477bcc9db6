package dev.facet.core.problem;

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
final class SimplexFit {
    /** Where one column alone leaves less than this of the target, the two share a level that would swamp the misfit. */
    private static final double NEAR = 1e-2;

    final Matrix features;
    final double[] weights;
    final FeasibleSet set;

    SimplexFit(Matrix features, double[] weights, FeasibleSet set) {
        this.features = features;
        this.weights = weights;
        this.set = set;
    }

    int size() {
        return features.columns();
    }

    Task task(double[] target, Kernels kernels) {
        StoredOperator columns = StoredOperator.of(features, kernels);
        double[] weighted = Plain.each(target.length, row -> weights[row] * target[row]);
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
        double[] start = new double[size()];
        set.bestVertex(misfits, start);
        return new Task(
                new LossObjective(
                        Design.of(columns, kernels), new SquaredLoss(remaining, weights), false, null, scale, kernels),
                set,
                start);
    }

    Plain.Finding recompute(double[] target, double[] point) {
        double[] errors = new double[target.length];
        double[] gradient = new double[point.length];
        double[] sizes = new double[point.length];
        double[] misfits = new double[point.length];
        for (int column = 0; column < point.length; column++) {
            double[] entries = features.column(column);
            for (int row = 0; row < target.length; row++) {
                errors[row] += point[column] * (entries[row] - target[row] / set.budget());
            }
        }
        for (int column = 0; column < point.length; column++) {
            double[] entries = features.column(column);
            for (int row = 0; row < target.length; row++) {
                double difference = entries[row] - target[row] / set.budget();
                gradient[column] += 2 * weights[row] * difference * errors[row];
                sizes[column] += 2 * weights[row] * Math.abs(entries[row] * target[row]);
                misfits[column] += weights[row] * Math.pow(set.budget() * difference, 2);
            }
        }
        double value = Plain.dot(weights, Plain.each(errors.length, row -> errors[row] * errors[row]));
        double magnitude = set.budget() * sizes[Vectors.indexOfGreatest(sizes)];
        double least = misfits[Vectors.indexOfLeast(misfits)];
        return new Plain.Finding(
                set.infeasibility(point),
                value,
                Math.min(value, set.gap(point, gradient)),
                least,
                Math.min(magnitude, least / NEAR / NEAR));
    }

    private double[] vertexMisfits(StoredOperator columns, double[] weightedTarget, double squaredTarget) {
        double[] squares = columns.squaredDeviations(weights, new double[size()]);
        double[] products = new double[size()];
        columns.multiplyTransposed(weightedTarget, products);
        double total = set.budget();
        return Plain.each(size(), column -> total * (total * squares[column] - 2 * products[column]) + squaredTarget);
    }

    private Matrix lessTarget(double[] target, Kernels kernels) {
        double[][] columns = new double[size()][];
        for (int column = 0; column < columns.length; column++) {
            columns[column] = features.column(column).clone();
            kernels.addScaled(-1 / set.budget(), target, columns[column]);
        }
        return DenseMatrix.ofColumns(columns);
    }
}
