package dev.facet.core.job;

import dev.facet.core.BadInputException;
import dev.facet.core.kernel.Cholesky;
import dev.facet.core.kernel.Draws;
import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;
import dev.facet.core.linear.SparseMatrix;
import dev.facet.core.newton.ConjugateGradients;
import dev.facet.core.objective.MatrixCurvature;
import dev.facet.core.operator.StoredOperator;
import java.util.Arrays;
import java.util.function.IntPredicate;

/** Checks on square matrices: symmetry, and the sign of the eigenvalues. */
public final class Symmetric {
    /** Beyond this size, testing convexity would cost more than the solve. */
    public static final int MOST_TESTED = 2000;

    /** Mirrored entries may differ by this fraction, as they do after a product in floating point. */
    private static final double ASYMMETRY = 1e-9;

    private static final int PROBING_ITERATIONS = 500;

    private Symmetric() {}

    /** The matrix, or its symmetric part if it differs from that by rounding. Refuses any other. */
    public static Matrix require(String name, Matrix matrix, Kernels kernels) {
        // Two products with a random vector clear nearly every matrix in a fraction of the time that comparing takes.
        StoredOperator operator = StoredOperator.of(matrix, kernels);
        double[] probe = new Draws(0, 0).uniforms(matrix.rows());
        Vectors.add(1, probe);
        double[] product = new double[probe.length];
        double[] mirrored = new double[probe.length];
        operator.multiply(probe, product);
        operator.multiplyTransposed(probe, mirrored);
        IntPredicate agrees = row -> Math.abs(product[row] - mirrored[row])
                <= 1e-12 * (Math.abs(product[row]) + Math.abs(matrix.get(row, row)));
        int[] suspects = Vectors.where(probe.length, agrees.negate());
        if (!Double.isFinite(Vectors.sum(product))) {
            Inputs.requireFinite("the " + name, matrix);
        }
        boolean exact = true;
        for (int suspect : suspects) {
            exact &= compareRow(name, matrix, suspect);
        }
        return exact ? matrix : symmetricPart(matrix);
    }

    /** Whether no eigenvalue is negative beyond rounding, whatever the variables' units: each is held to its own diagonal entry. */
    public static boolean isSemidefinite(Matrix matrix, Kernels kernels) {
        return factorises(matrix, 0x1p-50 * (matrix.rows() + 16), Double.MIN_NORMAL, kernels);
    }

    /** A covariance is semidefinite by its nature, so it may also lack what saving it with twelve digits would lose. */
    public static boolean isCovariance(Matrix matrix, Kernels kernels) {
        return factorises(matrix, 1e-12 * matrix.rows(), Double.MIN_NORMAL, kernels);
    }

    /** Exact up to a size; beyond it, conjugate gradients search for a direction of no curvature. */
    public static boolean isDefinite(Matrix matrix, Kernels kernels) {
        if (matrix.rows() <= MOST_TESTED || matrix instanceof DenseMatrix) {
            return factorises(matrix, -1e-14, 0, kernels);
        }
        double[] diagonal = Vectors.of(matrix.rows(), row -> matrix.get(row, row));
        if (!(diagonal[Vectors.indexOfLeast(diagonal)] > 0)) {
            return false;
        }
        ConjugateGradients probe = new ConjugateGradients(
                new MatrixCurvature(matrix, kernels)::multiply,
                new Draws(0, 0).normals(diagonal.length),
                (residual, out) -> Arrays.setAll(out, row -> residual[row] / diagonal[row]),
                kernels);
        for (int round = 0; round < PROBING_ITERATIONS; round++) {
            if (!probe.iterate()) {
                return probe.reduction() < 1e-12;
            }
        }
        return true;
    }

    private static boolean factorises(Matrix matrix, double relativeShift, double shift, Kernels kernels) {
        return Cholesky.of(kernels, matrix.rows(), (row, out) -> {
                    System.arraycopy(matrix.column(row), 0, out, 0, row + 1);
                    out[row] += relativeShift * Math.abs(out[row]) + shift;
                })
                .isPresent();
    }

    /** Returns whether the row equals its column exactly. */
    private static boolean compareRow(String name, Matrix matrix, int row) {
        boolean exact = true;
        for (int column = 0; column < matrix.columns(); column++) {
            double entry = matrix.get(row, column);
            double mirror = matrix.get(column, row);
            if (entry != mirror) {
                double diagonal =
                        Math.sqrt(Math.abs(matrix.get(row, row))) * Math.sqrt(Math.abs(matrix.get(column, column)));
                if (Math.abs(entry - mirror)
                        > ASYMMETRY * Math.max(diagonal, Math.max(Math.abs(entry), Math.abs(mirror)))) {
                    throw new BadInputException("The " + name + " is not symmetric: row " + (row + 1) + ", column "
                            + (column + 1) + " holds " + entry + ", but row " + (column + 1) + ", column " + (row + 1)
                            + " holds " + mirror + ". Give both triangles, with equal entries.");
                }
                exact = false;
            }
        }
        return exact;
    }

    private static Matrix symmetricPart(Matrix matrix) {
        if (matrix instanceof DenseMatrix) {
            double[][] columns = matrix.transposed().toDense().columnArrays();
            matrix.forEach((row, column, value) -> columns[column][row] = (columns[column][row] + value) / 2);
            return DenseMatrix.ofColumns(columns);
        }
        SparseMatrix.Builder halves = new SparseMatrix.Builder();
        matrix.forEach((row, column, value) -> {
            halves.add(row, column, value / 2);
            halves.add(column, row, value / 2);
        });
        return halves.build(matrix.rows(), matrix.columns());
    }
}
