package dev.facet.core.penalty;

import dev.facet.core.kernel.Vectors;
import dev.facet.core.newton.ConjugateGradients;
import dev.facet.core.objective.Curvature;

/** A Hessian plus a diagonal. */
final class Ridged implements ConjugateGradients.Hessian {
    private final Curvature hessian;
    private final double[] ridge;

    Ridged(Curvature hessian, double[] ridge) {
        this.hessian = hessian;
        this.ridge = ridge;
    }

    @Override
    public void multiply(double[] vector, double[] out) {
        hessian.multiply(vector, out);
        for (int place = 0; place < out.length; place++) {
            out[place] += ridge[place] * vector[place];
        }
    }

    double change(double[] slopes, double[] step) {
        double[] product = new double[step.length];
        multiply(step, product);
        return Vectors.dot(step, slopes) + Vectors.dot(step, product) / 2;
    }
}
