package dev.facet.core.operator;

import dev.facet.core.kernel.Kernels;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;

/** The rows of a dense matrix as columns, without a copy: points come one a row, and each is a variable. */
public final class TransposedOperator implements ColumnOperator {
    /** Picking entries out beats a sweep while fewer than one row in so many is wanted. */
    private static final int PICKING_COST = 64;

    private final double[][] coordinates;
    private final StoredOperator stored;
    private final Kernels kernels;
    private final int[] wanted;

    private TransposedOperator(DenseMatrix matrix, Kernels kernels) {
        this.coordinates = matrix.columnArrays();
        this.stored = StoredOperator.of(matrix, kernels);
        this.kernels = kernels;
        this.wanted = new int[matrix.rows() / PICKING_COST];
    }

    public static ColumnOperator of(Matrix matrix, Kernels kernels) {
        return matrix instanceof DenseMatrix dense
                ? new TransposedOperator(dense, kernels)
                : StoredOperator.of(matrix.transposed(), kernels);
    }

    @Override
    public int rows() {
        return stored.columns();
    }

    @Override
    public int columns() {
        return stored.rows();
    }

    @Override
    public void multiply(double[] vector, double[] out) {
        int count = 0;
        for (int point = 0; point < vector.length; point++) {
            if (vector[point] != 0) {
                if (count == wanted.length) {
                    stored.multiplyTransposed(vector, out);
                    return;
                }
                wanted[count++] = point;
            }
        }
        for (int axis = 0; axis < out.length; axis++) {
            double sum = 0;
            for (int place = 0; place < count; place++) {
                sum += vector[wanted[place]] * coordinates[axis][wanted[place]];
            }
            out[axis] = sum;
        }
    }

    @Override
    public void multiplyTransposed(double[] vector, double[] out) {
        stored.multiply(vector, out);
    }

    @Override
    public StoredOperator select(int[] points) {
        double[][] picked = new double[points.length][rows()];
        kernels.forRanges(rows(), (long) PICKING_COST * points.length * rows(), (from, to) -> {
            for (int axis = from; axis < to; axis++) {
                for (int place = 0; place < points.length; place++) {
                    picked[place][axis] = coordinates[axis][points[place]];
                }
            }
        });
        return StoredOperator.of(DenseMatrix.ofColumns(picked), kernels);
    }
}
