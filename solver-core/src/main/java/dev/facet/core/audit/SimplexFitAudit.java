package dev.facet.core.audit;

import dev.facet.core.Audit;
import dev.facet.core.Options;
import dev.facet.core.Result;
import dev.facet.core.linear.Matrix;
import dev.facet.core.set.FeasibleSet;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Recomputes least squares on a simplex. */
public final class SimplexFitAudit {
    private final Matrix features;
    private final double[] weights;
    private final FeasibleSet set;

    public SimplexFitAudit(Matrix features, double[] weights, FeasibleSet set) {
        this.features = features;
        this.weights = weights;
        this.set = set;
    }

    /** One problem for each column of the targets. */
    public Audit of(Matrix targets, Result result, Options options) {
        int size = features.columns();
        double[] all = Loops.point(result, size * targets.columns());
        return IntStream.range(0, targets.columns())
                .mapToObj(target ->
                        find(targets.column(target), Arrays.copyOfRange(all, target * size, (target + 1) * size)))
                .reduce(Finding::plus)
                .orElseThrow()
                .judge(result, options);
    }

    private Finding find(double[] target, double[] point) {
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
        double value = Loops.dot(weights, Loops.each(errors.length, row -> errors[row] * errors[row]));
        double magnitude = set.budget() * Loops.largest(sizes);
        double least = Arrays.stream(misfits).min().orElseThrow();
        return new Finding(
                set.infeasibility(point),
                value,
                Math.min(value, set.gap(point, gradient)),
                least,
                Math.min(magnitude, 1e4 * least));
    }
}
