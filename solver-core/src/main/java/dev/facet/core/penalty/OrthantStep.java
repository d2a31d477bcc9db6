package dev.facet.core.penalty;

import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.newton.ConjugateGradients;
import dev.facet.core.objective.Curvature;
import java.util.Optional;

/**
 * A rough step that needs only products with the Hessian. Every variable is given a sign, conjugate gradients move all of
 * them together, and those that cross zero stay there. Unlike a sweep over coordinates, it uses every thread.
 */
final class OrthantStep {
    /** The fractions to which the slopes' errors are reduced: while signs are changing, and once none does. */
    private static final double ROUGH = 0.4;

    private static final double SETTLED = 0.01;

    /** For each rough reduction. */
    private static final int MOST_ITERATIONS = 10;

    /** The Hessian's eigenvalues average 1 once its diagonal is scaled away. One beyond this tells of columns too correlated. */
    private static final double MOST_EIGENVALUE = 6;

    private final Ridged hessian;
    private final Penalty penalty;
    private final Kernels kernels;
    private final double[] origin;
    private final double[] signs;
    private final double[] slopes;
    private final double[] weights;
    private double eigenvalue;
    private int products;

    /** The curvature and its diagonal are those of the variables, whose zeros must all be drawn away by the gradient. */
    OrthantStep(PenalisedState state, int[] variables, Curvature curvature, double[] diagonal) {
        double[] gradient = Vectors.gather(state.objective().gradient(), variables);
        penalty = state.penalty().restrict(variables);
        origin = Vectors.gather(state.point(), variables);
        kernels = state.kernels();
        hessian = new Ridged(curvature, Vectors.of(origin.length, penalty::quadratic));
        signs = Vectors.of(origin.length, place -> Math.signum(origin[place] != 0 ? origin[place] : -gradient[place]));
        slopes = Vectors.of(
                origin.length,
                place -> gradient[place] + penalty.slope(place, Math.copySign(origin[place], signs[place])));
        weights = Vectors.of(origin.length, place -> 1 / (diagonal[place] + penalty.quadratic(place)));
    }

    /** Where the step ends, or nothing if the Hessian shows itself too ill-conditioned for such steps. */
    Optional<double[]> target() {
        ConjugateGradients solver =
                new ConjugateGradients(this::multiply, slopes, ConjugateGradients.weighing(weights, kernels), kernels);
        while (solver.iterate() && isWellConditioned(solver.reduction())) {
            double[] step = solver.step();
            if (solver.reduction() < (changesSigns(step) ? ROUGH : SETTLED)) {
                return Optional.of(Vectors.of(
                        step.length, place -> penalty.keepingSign(place, signs[place], origin[place] + step[place])));
            }
        }
        return Optional.empty();
    }

    int products() {
        return products;
    }

    /** Each product also gives a lower bound on the largest eigenvalue. */
    private void multiply(double[] vector, double[] out) {
        hessian.multiply(vector, out);
        products++;
        double[] weighted = Vectors.of(out.length, place -> weights[place] * out[place]);
        eigenvalue = Math.max(eigenvalue, kernels.dot(weighted, out) / kernels.dot(vector, out));
    }

    private boolean isWellConditioned(double reduction) {
        return eigenvalue <= MOST_EIGENVALUE
                && products <= MOST_ITERATIONS * Math.max(1, Math.log(reduction) / Math.log(ROUGH));
    }

    private boolean changesSigns(double[] step) {
        for (int place = 0; place < step.length; place++) {
            if (penalty.stopsAtZero(place) && !(origin[place] * (origin[place] + step[place]) > 0)) {
                return true;
            }
        }
        return false;
    }
}
