package dev.facet.core.operator;

import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;

/** {@code Y D Y} for the reflection {@code Y = I - 2 y y' / y'y} and a diagonal D, applied in linear time. */
public final class ReflectedDiagonal implements BoundedOperator {
    private final double[] reflector;
    private final double[] diagonal;
    private final double twiceInverseSquare;
    private final Kernels kernels;

    public ReflectedDiagonal(double[] reflector, double[] diagonal, Kernels kernels) {
        this.reflector = reflector;
        this.diagonal = diagonal;
        this.twiceInverseSquare = 2 / kernels.dot(reflector, reflector);
        this.kernels = kernels;
    }

    @Override
    public int rows() {
        return diagonal.length;
    }

    @Override
    public int columns() {
        return diagonal.length;
    }

    @Override
    public void multiply(double[] vector, double[] out) {
        Vectors.copy(vector, out);
        reflect(out);
        for (int index = 0; index < out.length; index++) {
            out[index] *= diagonal[index];
        }
        reflect(out);
    }

    @Override
    public void multiplyTransposed(double[] vector, double[] out) {
        multiply(vector, out);
    }

    @Override
    public double[] magnitudes(double[] vector) {
        double largest =
                Math.max(diagonal[Vectors.indexOfGreatest(diagonal)], -diagonal[Vectors.indexOfLeast(diagonal)]);
        return Vectors.filled(vector.length, largest * Math.sqrt(kernels.dot(vector, vector)));
    }

    private void reflect(double[] vector) {
        kernels.addScaled(-twiceInverseSquare * kernels.dot(reflector, vector), reflector, vector);
    }
}
