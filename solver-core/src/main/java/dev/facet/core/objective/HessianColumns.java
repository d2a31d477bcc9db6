package dev.facet.core.objective;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Columns of a constant Hessian, each computed on its first use. Frank-Wolfe methods return to the same few vertices, so
 * their gradient is then one column update instead of a pass over the data.
 */
final class HessianColumns {
    private static final long MOST_ENTRIES = 1L << 24;

    private final Curvature hessian;
    private final double[] gradientAtOrigin;
    private final double[] unit;
    private final double[] @Nullable [] columns;
    private long entries;

    HessianColumns(Curvature hessian, double[] point, double[] gradient) {
        this.hessian = hessian;
        unit = new double[point.length];
        columns = new double[point.length][];
        gradientAtOrigin = new double[point.length];
        hessian.multiply(point, gradientAtOrigin);
        Arrays.setAll(gradientAtOrigin, index -> gradient[index] - gradientAtOrigin[index]);
    }

    /** Moves the gradient along a direction whose rest has at most one entry. Returns false if it cannot. */
    boolean update(double[] gradient, Direction direction, double step) {
        double[] rest = direction.rest();
        int vertex = 0;
        for (int index = 0, count = 0; index < rest.length; index++) {
            if (rest[index] != 0) {
                vertex = index;
                if (++count > 1) {
                    return false;
                }
            }
        }
        double[] column = column(vertex);
        if (column == null) {
            return false;
        }
        double shrink = step * direction.pointFactor();
        double weight = step * rest[vertex];
        for (int index = 0; index < gradient.length; index++) {
            gradient[index] += shrink * (gradient[index] - gradientAtOrigin[index]) + weight * column[index];
        }
        return true;
    }

    private double @Nullable [] column(int variable) {
        if (columns[variable] == null && entries < MOST_ENTRIES) {
            double[] column = new double[unit.length];
            unit[variable] = 1;
            hessian.multiply(unit, column);
            unit[variable] = 0;
            columns[variable] = column;
            entries += column.length;
        }
        return columns[variable];
    }
}
