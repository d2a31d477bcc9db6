package dev.facet.core.solver;

import dev.facet.core.BadInputException;
import dev.facet.core.Numbers;
import dev.facet.core.kernel.Kernels;
import dev.facet.core.objective.Objective;
import dev.facet.core.objective.ObjectiveFailure;
import java.util.Arrays;

/** Compares a gradient with central differences along lines through the set's interior. */
final class GradientCheck {
    private static final int LINES = 8;
    private static final double[] STEPS = {1e-3, 1e-5, 1e-7};
    private static final double TOLERANCE = 1e-5;

    private GradientCheck() {}

    static void require(Task task, Kernels kernels, long seed) {
        try {
            for (int line = 1; line <= LINES; line++) {
                double[] from = between(task.set().center(), Starts.further(task.set(), seed, 2 * line + 1), 0.5);
                requireAlong(task.objective(), from, Starts.further(task.set(), seed, line), kernels);
            }
        } catch (ObjectiveFailure failure) {
            throw new BadInputException("The gradient check failed. " + failure.getMessage(), failure);
        }
    }

    /** Any one step may be too long or too short for the function, so the best of several counts. */
    private static void requireAlong(Objective objective, double[] from, double[] to, Kernels kernels) {
        double[] direction = to.clone();
        kernels.addScaled(-1, from, direction);
        double value = objective.reset(between(from, to, 0.25));
        double claimed = kernels.dot(objective.gradient(), direction);
        double measured = Double.NaN;
        for (double step : STEPS) {
            double slope =
                    (objective.reset(between(from, to, 0.25 + step)) - objective.reset(between(from, to, 0.25 - step)))
                            / (2 * step);
            measured = Math.abs(measured - claimed) < Math.abs(slope - claimed) ? measured : slope;
        }
        if (Math.abs(measured - claimed) > TOLERANCE * Math.abs(claimed) + 1e-10 * Math.abs(value)) {
            throw new BadInputException("The gradient is wrong: along a feasible direction it gives the slope "
                    + Numbers.text(claimed) + ", and finite differences give " + Numbers.text(measured) + ".");
        }
    }

    private static double[] between(double[] from, double[] to, double fraction) {
        double[] point = new double[from.length];
        Arrays.setAll(point, index -> (1 - fraction) * from[index] + fraction * to[index]);
        return point;
    }
}
