package dev.facet.core.objective;

import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.SparseMatrix;
import dev.facet.core.operator.StoredOperator;
import java.util.Arrays;

/** The factor B of a Hessian B'B: stored columns, each less its shift and times its scale, with a factor on each row. */
public final class WeightedColumns {
    final StoredOperator stored;
    final double[] shifts;
    final double[] scales;
    final double[] rowFactors;

    WeightedColumns(StoredOperator stored, double[] shifts, double[] scales, double[] rowFactors) {
        this.stored = stored;
        this.shifts = shifts;
        this.scales = scales;
        this.rowFactors = rowFactors;
    }

    /** A copy C of the columns such that {@code B = C - rowFactors offsets'}. */
    public StoredOperator unshifted() {
        return stored.scaled(rowFactors, scales);
    }

    public double[] offsets() {
        double[] offsets = new double[shifts.length];
        Arrays.setAll(offsets, column -> shifts[column] * scales[column]);
        return offsets;
    }

    public double[] rowFactors() {
        return rowFactors;
    }

    public boolean isSparse() {
        return stored.matrix() instanceof SparseMatrix;
    }

    WeightedColumns select(int[] columns) {
        return new WeightedColumns(
                stored.select(columns), Vectors.gather(shifts, columns), Vectors.gather(scales, columns), rowFactors);
    }

    void addLowerGram(int first, double[][] lower) {
        stored.addLowerGram(rowFactors, shifts, scales, first, lower);
    }
}
