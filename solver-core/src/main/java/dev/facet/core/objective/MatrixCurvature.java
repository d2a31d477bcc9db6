package dev.facet.core.objective;

import dev.facet.core.kernel.Gram;
import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;
import dev.facet.core.operator.StoredOperator;
import org.jspecify.annotations.Nullable;

/** A Hessian that is stored as a symmetric matrix. */
public final class MatrixCurvature implements Curvature {
    private final StoredOperator hessian;
    private final Kernels kernels;
    private double @Nullable [][] explicit;

    public MatrixCurvature(Matrix hessian, Kernels kernels) {
        this.hessian = StoredOperator.of(hessian, kernels);
        this.kernels = kernels;
    }

    @Override
    public void multiply(double[] vector, double[] out) {
        // By symmetry either product will do. One skips zeros; the other streams faster.
        if (2 * Vectors.countNonZeros(vector) < vector.length) {
            hessian.multiply(vector, out);
        } else {
            hessian.multiplyTransposed(vector, out);
        }
    }

    @Override
    public double[][] explicit() {
        if (explicit == null) {
            explicit = hessian.matrix().toDense().columnArrays();
        }
        return explicit;
    }

    @Override
    public double[] diagonal() {
        return Vectors.of(hessian.rows(), variable -> hessian.matrix().get(variable, variable));
    }

    @Override
    public Curvature restrict(int[] variables) {
        if (variables.length == hessian.columns()) {
            return this;
        }
        return new MatrixCurvature(
                hessian.matrix() instanceof DenseMatrix dense
                        ? DenseMatrix.ofColumns(Gram.select(kernels, dense.columnArrays(), variables))
                        : hessian.matrix().select(variables).transposed().select(variables),
                kernels);
    }

    @Override
    public double productWork() {
        return hessian.productWork();
    }

    @Override
    public double explicitWork() {
        return explicit != null || hessian.matrix() instanceof DenseMatrix
                ? 0
                : (double) hessian.rows() * hessian.rows();
    }
}
