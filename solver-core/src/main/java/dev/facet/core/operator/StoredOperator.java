package dev.facet.core.operator;

import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.Matrix;
import dev.facet.core.linear.SparseMatrix;

/** The products of a dense or a sparse matrix. Algorithms are written against this, once for both. */
public interface StoredOperator extends ColumnOperator, BoundedOperator {
    static StoredOperator of(Matrix matrix, Kernels kernels) {
        return matrix instanceof SparseMatrix sparse
                ? new SparseOperator(sparse, kernels)
                : new DenseOperator(matrix.toDense(), kernels);
    }

    /** One product, with the same bits under every kernel. */
    static double[] times(Matrix matrix, double[] vector) {
        double[] product = new double[matrix.rows()];
        of(matrix, Kernels.portable()).multiply(vector, product);
        return product;
    }

    Matrix matrix();

    /** The transposed products with several vectors. */
    void multiplyTransposed(double[][] vectors, double[][] outs);

    double dotColumn(int column, double[] vector);

    void addColumn(int column, double factor, double[] target);

    double[] squaredColumnNorms();

    double[] squaredRowNorms();

    /** Each column's weighted sum of squared distances from its centre. */
    double[] squaredDeviations(double[] rowWeights, double[] centres);

    /** Writes each column's least and greatest entry over the rows that have weight. */
    void ranges(double[] rowWeights, double[] least, double[] greatest);

    /** A copy with every entry multiplied by the factors of its row and its column. */
    StoredOperator scaled(double[] rowFactors, double[] columnFactors);

    /**
     * Adds the Gram matrix of the columns {@code (a - shift) * scale}, with each row multiplied by its factor, to a lower
     * triangle's rows from {@code first} on. Those may end at the diagonal, and the earlier ones are not touched.
     */
    void addLowerGram(double[] rowFactors, double[] shifts, double[] scales, int first, double[][] lower);

    /** The time of a product, counted in dense multiply-adds from the cache. */
    double productWork();

    /** The time of the whole Gram matrix, in the same units. */
    double gramWork();

    @Override
    default double[] magnitudes(double[] vector) {
        int[] support = Vectors.where(vector.length, column -> vector[column] != 0);
        double[] sums = new double[rows()];
        matrix().select(support).forEach((row, place, value) -> sums[row] += Math.abs(value * vector[support[place]]));
        return sums;
    }

    @Override
    default int rows() {
        return matrix().rows();
    }

    @Override
    default int columns() {
        return matrix().columns();
    }
}
