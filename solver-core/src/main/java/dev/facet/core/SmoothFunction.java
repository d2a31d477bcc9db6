package dev.facet.core;

/** A function of the user's own. It is only ever called at feasible points; with several starts, from several threads. */
@FunctionalInterface
public interface SmoothFunction {
    /**
     * Returns the value at the point, and writes the gradient into the array of zeros. Positive infinity turns the
     * solver back; NaN or an exception ends the solve with {@link Status#NUMERICAL_ERROR} and the best point so far.
     */
    double evaluate(double[] point, double[] gradient);
}
