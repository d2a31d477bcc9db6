package dev.facet.core.objective;

/** A convex sum of one term for each prediction. It remembers where it was last evaluated. */
public interface Loss {
    /** Returns the value, and writes the derivative by each prediction. */
    double evaluate(double[] predictions, double[] derivatives);

    /** The square roots of the second derivatives. The array is the loss's own. */
    double[] rootCurvatures();

    /** As {@link Objective#remainder}, for a change of the predictions. */
    double remainder(double[] change, double step);

    double slopeChange(double[] change, double step);

    boolean isQuadratic();

    boolean isNonNegative();
}
