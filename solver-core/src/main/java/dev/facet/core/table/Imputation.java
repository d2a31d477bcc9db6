package dev.facet.core.table;

import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;
import dev.facet.core.linear.SparseMatrix;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Missing numbers, filled with their column's mean over the rows that have weight. */
public final class Imputation {
    private Imputation() {}

    public static boolean isNeeded(Matrix matrix) {
        return IntStream.range(0, matrix.columns()).anyMatch(column -> hasHole(matrix, column));
    }

    /** Zero for a column that has no number in those rows. */
    public static double[] means(Matrix matrix, double[] weights) {
        double[] sums = new double[matrix.columns()];
        double[] known = Vectors.filled(matrix.columns(), Vectors.sum(weights));
        matrix.forEach((row, column, value) -> {
            sums[column] += Double.isNaN(value) ? 0 : weights[row] * value;
            known[column] -= Double.isNaN(value) ? weights[row] : 0;
        });
        return Vectors.of(sums.length, column -> sums[column] == 0 ? 0 : sums[column] / known[column]);
    }

    /** Whole dense columns are shared, not copied. */
    public static Matrix fill(Matrix matrix, double[] means) {
        if (matrix instanceof SparseMatrix sparse) {
            double[] values = sparse.values().clone();
            IntStream.range(0, means.length)
                    .forEach(column ->
                            fill(values, sparse.starts()[column], sparse.starts()[column + 1], means[column]));
            return sparse.withValues(values);
        }
        return DenseMatrix.ofColumns(IntStream.range(0, means.length)
                .mapToObj(column -> hasHole(matrix, column)
                        ? fill(matrix.column(column).clone(), 0, matrix.rows(), means[column])
                        : matrix.column(column))
                .toArray(double[][]::new));
    }

    private static double[] fill(double[] values, int from, int to, double mean) {
        for (int entry = from; entry < to; entry++) {
            values[entry] = Double.isNaN(values[entry]) ? mean : values[entry];
        }
        return values;
    }

    private static boolean hasHole(Matrix matrix, int column) {
        return (matrix instanceof SparseMatrix sparse
                        ? Arrays.stream(sparse.values(), sparse.starts()[column], sparse.starts()[column + 1])
                        : Arrays.stream(matrix.column(column)))
                .anyMatch(Double::isNaN);
    }
}
