package dev.facet.core.objective;

import dev.facet.core.kernel.Kernels;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Columns of a constant Hessian, each computed on its first use. Frank-Wolfe methods return to the same few vertices, so
 * their gradient is then one column update instead of a pass over the data.
 */
public final class HessianColumns {
    private static final long MOST_ENTRIES = 1L << 24;

    private final Curvature hessian;
    private final double[] gradientAtOrigin;
    private final double[] unit;
    private final double[] @Nullable [] columns;
    private final int[] moving;
    private final Kernels kernels;
    private long entries;

    /** An update by more columns than the most would cost as much as a pass. */
    HessianColumns(Curvature hessian, double[] point, double[] gradient, int most, Kernels kernels) {
        this.kernels = kernels;
        moving = new int[Math.max(2, most)];
        this.hessian = hessian;
        unit = new double[point.length];
        columns = new double[point.length][];
        gradientAtOrigin = new double[point.length];
        hessian.multiply(point, gradientAtOrigin);
        Arrays.setAll(gradientAtOrigin, index -> gradient[index] - gradientAtOrigin[index]);
    }

    public static double mostBytes(int variables) {
        return Double.BYTES * Math.min((double) MOST_ENTRIES, (double) variables * variables);
    }

    /** Moves the gradient along a direction whose rest has few entries, nearly all of them known. Returns false if it cannot. */
    boolean update(double[] gradient, Direction direction, double step) {
        double[] rest = direction.rest();
        int count = 0;
        int unknown = 0;
        for (int index = 0; index < rest.length; index++) {
            if (rest[index] != 0) {
                unknown += columns[index] == null ? 1 : 0;
                if (count == moving.length
                        || unknown > (entries >= MOST_ENTRIES ? 0 : direction.isByVertices() ? 2 : 1)) {
                    return false;
                }
                moving[count++] = index;
            }
        }
        double shrink = step * direction.pointFactor();
        for (int index = 0; shrink != 0 && index < gradient.length; index++) {
            gradient[index] += shrink * (gradient[index] - gradientAtOrigin[index]);
        }
        for (int place = 0; place < count; place++) {
            kernels.addScaled(step * rest[moving[place]], column(moving[place]), gradient);
        }
        return true;
    }

    private double[] column(int variable) {
        double[] column = columns[variable];
        if (column == null) {
            column = new double[unit.length];
            unit[variable] = 1;
            hessian.multiply(unit, column);
            unit[variable] = 0;
            columns[variable] = column;
            entries += column.length;
        }
        return column;
    }
}
