package dev.facet.core.method;

import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.objective.Curvature;
import dev.facet.core.objective.Tangent;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Tilts a tangent until some of its gradient's entries are what they would be at the optimum, to within their rounding.
 * It takes the Newton step of those variables, by conjugate gradients on products with the data, since a factorised
 * Gram matrix has lost the directions in which columns nearly cancel; the factor only preconditions.
 */
public final class Tilt {
    private static final int ROUNDS = 3;
    private static final int MOST_ITERATIONS = 500;

    private Tilt() {}

    /**
     * @param excess by how much these entries of a gradient miss what they should be
     * @param curvature the Hessian on the variables
     */
    public static void toward(Tangent tangent, int[] variables, UnaryOperator<double[]> excess, Curvature curvature, ConjugateGradients.Preconditioner preconditioner, Kernels kernels) {
        for (int round = 0; round < ROUNDS; round++) {
            double[] rounding = tangent.rounding(variables);
            double[] residual = excess.apply(Vectors.gather(tangent.gradient(), variables));
            if (isWithin(residual, rounding, 1)) {
                return;
            }
            // A fresh restriction has formed nothing, and so multiplies by the data.
            ConjugateGradients solver = new ConjugateGradients(curvature.restrict(Vectors.range(variables.length))::multiply, residual, preconditioner, kernels);
            int iterations = 0;
            while (iterations < MOST_ITERATIONS && !isWithin(solver.residual(), rounding, 0.25) && solver.iterate()) {
                iterations++;
            }
            tangent.tilt(variables, solver.step());
        }
    }

    /** The inverse of a factorised Hessian. */
    public static ConjugateGradients.Preconditioner by(ReducedHessian hessian) {
        return (residual, out) -> hessian.expand(hessian.whiten(residual), out);
    }

    private static boolean isWithin(double[] residual, double[] rounding, double fraction) {
        return IntStream.range(0, residual.length).allMatch(place -> Math.abs(residual[place]) <= fraction * rounding[place]);
    }
}
