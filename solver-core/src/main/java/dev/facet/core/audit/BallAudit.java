package dev.facet.core.audit;

import dev.facet.core.Audit;
import dev.facet.core.Options;
import dev.facet.core.Result;
import dev.facet.core.linear.Matrix;
import dev.facet.core.set.Simplex;
import java.util.Arrays;

/** Recomputes a ball from its points' distances to the centre that the weights give. */
public final class BallAudit {
    /** The solver works from the origin until the points are this many times further from it, in squares. */
    private static final double FAR = 64;

    private BallAudit() {}

    public static Audit of(Matrix points, Result result, Options options) {
        double[] weights = Loops.point(result, points.rows());
        double[] distances = new double[weights.length];
        for (int axis = 0; axis < points.columns(); axis++) {
            double[] column = points.column(axis);
            double[] offsets = Loops.each(column.length, point -> column[point] - column[0]);
            double center = Loops.dot(weights, offsets);
            Arrays.setAll(distances, point -> distances[point] + Math.pow(offsets[point] - center, 2));
        }
        double mean = Loops.dot(weights, distances);
        double farthest = Loops.largest(distances);
        double rounding = Loops.rounding(points.columns()) * FAR * farthest;
        return new Finding(
                        Simplices.of(Simplex.unit(weights.length)).infeasibility(weights),
                        -mean,
                        farthest - mean,
                        rounding,
                        rounding)
                .judge(result, options);
    }
}
