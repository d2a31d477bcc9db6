package dev.facet.core.audit;

import dev.facet.core.Audit;
import dev.facet.core.Options;
import dev.facet.core.Result;
import dev.facet.core.linear.Matrix;
import dev.facet.core.set.FeasibleSet;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/** Recomputes least squares on a simplex. */
public final class SimplexFitAudit {
    private final Matrix features;
    private final double[] weights;
    private final Restraint set;
    private final double budget;

    public SimplexFitAudit(Matrix features, double[] weights, FeasibleSet set) {
        this.features = features;
        this.weights = weights;
        this.set = Simplices.of(set);
        budget = set.budget();
    }

    /** One problem for each column of the targets. */
    public Audit of(Matrix targets, Result result, Options options) {
        int size = features.columns();
        double[] all = Loops.point(result, size * targets.columns());
        return IntStream.range(0, targets.columns())
                .mapToObj(target -> find(
                        targets.column(target),
                        Arrays.copyOfRange(all, target * size, (target + 1) * size),
                        result.gap() / targets.columns()))
                .reduce(Finding::plus)
                .orElseThrow()
                .judge(result, options);
    }

    /** The weights' sum is fixed, so the target is taken from every column, and a level that they share cancels. */
    private Finding find(double[] target, double[] point, double enough) {
        ShiftedColumns columns = new ShiftedColumns(
                features,
                target,
                Loops.each(point.length, column -> 1 / budget),
                Loops.each(point.length, column -> 1));
        LossPlane plane = new LossPlane(
                columns, RowLoss.SQUARED, new double[target.length], weights, point, OptionalDouble.empty());
        double[] lengths = columns.lengths(weights);
        double nearest = budget * Arrays.stream(lengths).min().orElseThrow();
        double targetLength =
                Math.sqrt(Loops.dot(weights, Loops.each(target.length, row -> target[row] * target[row])));
        double value = plane.value();
        return Finding.ofSquares(
                set.infeasibility(point),
                value,
                Loops.dot(point, lengths) + 2 * targetLength,
                nearest * nearest,
                floor -> Math.min(value, GapSearch.least(plane, set, point, Finding.confirming(enough, floor))));
    }
}
