package dev.facet.core.newton;

import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import java.util.ArrayList;
import java.util.List;

/**
 * The minimiser of the model on a face, as variables are fixed at their bounds one after another. The factor is never
 * touched: each fixed variable is one more equation, kept orthonormal in the factor's whitened coordinates, and costs a
 * triangular solve.
 */
public final class FaceSystem {
    /** An equation that keeps less than this of its length follows from the earlier ones. */
    private static final double DEPENDENT = 1e-13;

    private final ReducedHessian hessian;
    private final double[] origin;
    private final double[] free;
    private final Kernels kernels;
    private final List<double[]> equations = new ArrayList<>();
    private double[] whitened;

    /** The origin keeps the budget but may break bounds. The gradient is the model's there. */
    public FaceSystem(ReducedHessian hessian, double[] origin, double[] gradient, Kernels kernels) {
        this.hessian = hessian;
        this.origin = origin;
        this.kernels = kernels;
        free = hessian.whiten(gradient);
        Vectors.scale(-1, free);
        whitened = free.clone();
    }

    public int size() {
        return hessian.size();
    }

    public int equationCount() {
        return equations.size();
    }

    /** Forgets every equation. */
    public void release() {
        equations.clear();
        whitened = free.clone();
    }

    public void fix(int variable, double value) {
        double[] unit = new double[origin.length];
        unit[variable] = 1;
        require(unit, value);
    }

    /** From now on, the product of the coefficients with the minimiser is the value. */
    public void require(double[] coefficients, double value) {
        double[] row = hessian.whiten(coefficients);
        double shortfall = value - kernels.dot(coefficients, origin) - kernels.dot(row, whitened);
        double before = norm(row);
        double after = orthogonalise(row);
        // A second pass restores what cancellation took from the first.
        after = after < before / 8 ? orthogonalise(row) : after;
        if (after > DEPENDENT * before) {
            Vectors.scale(1 / after, row);
            kernels.addScaled(shortfall / after, row, whitened);
            equations.add(row);
        }
    }

    public void minimiser(double[] out) {
        hessian.expand(whitened, out);
        kernels.addScaled(1, origin, out);
    }

    private double orthogonalise(double[] row) {
        for (double[] equation : equations) {
            kernels.addScaled(-kernels.dot(equation, row), equation, row);
        }
        return norm(row);
    }

    private double norm(double[] vector) {
        return Math.sqrt(kernels.dot(vector, vector));
    }
}
