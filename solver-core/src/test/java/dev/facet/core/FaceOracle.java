package dev.facet.core;

import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;

/** The least value of a small QP, by trying every face with EJML. It shares nothing with the solver. */
public final class FaceOracle {
    private FaceOracle() {}

    /** Each variable is at its lower bound, at its upper bound if that is finite, or free. */
    public static double onSimplices(
            Matrix hessian, double[] linear, int[] blocks, double[] totals, double lower, double upper) {
        int size = linear.length;
        int choices = Double.isFinite(upper) ? 3 : 2;
        double best = Double.POSITIVE_INFINITY;
        for (int face = 0; face < Math.pow(choices, size); face++) {
            SimpleMatrix system = new SimpleMatrix(size + totals.length, size + totals.length);
            SimpleMatrix sides = new SimpleMatrix(size + totals.length, 1);
            for (int row = 0, code = face; row < size; row++, code /= choices) {
                boolean free = code % choices == 1;
                for (int column = 0; column < size; column++) {
                    system.set(row, column, free ? hessian.get(row, column) : row == column ? 1 : 0);
                }
                system.set(row, size + blocks[row], free ? 1 : 0);
                sides.set(row, 0, free ? -linear[row] : code % choices == 0 ? lower : upper);
                system.set(size + blocks[row], row, 1);
                sides.set(size + blocks[row], 0, totals[blocks[row]]);
            }
            SimpleMatrix solution = system.pseudoInverse().mult(sides);
            double[] point = IntStream.range(0, size).mapToDouble(solution::get).toArray();
            if (system.mult(solution).minus(sides).elementMaxAbs() < 1e-9
                    && Arrays.stream(point).allMatch(value -> value > lower - 1e-11 && value < upper + 1e-11)) {
                best = Math.min(
                        best, Samples.dot(point, Samples.times(hessian, point)) / 2 + Samples.dot(point, linear));
            }
        }
        return best;
    }

    public static double onSimplex(Matrix hessian, double[] linear, double total) {
        return onSimplices(hessian, linear, new int[linear.length], new double[] {total}, 0, Double.POSITIVE_INFINITY);
    }

    /** The ball is a simplex over the positive parts, the negative parts and the slack. */
    public static double onBall(Matrix hessian, double[] linear, double radius) {
        int size = linear.length;
        IntToDoubleFunction sign = index -> index < size ? 1 : index < 2 * size ? -1 : 0;
        double[][] lifted = new double[2 * size + 1][];
        Arrays.setAll(
                lifted,
                column -> IntStream.range(0, lifted.length)
                        .mapToDouble(row -> sign.applyAsDouble(row)
                                * sign.applyAsDouble(column)
                                * hessian.get(row % size, column % size))
                        .toArray());
        return onSimplex(
                DenseMatrix.ofColumns(lifted),
                IntStream.range(0, lifted.length)
                        .mapToDouble(index -> sign.applyAsDouble(index) * linear[index % size])
                        .toArray(),
                radius);
    }
}
