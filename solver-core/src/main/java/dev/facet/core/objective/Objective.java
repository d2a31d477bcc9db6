package dev.facet.core.objective;

/** A function as one solve sees it: it stands at a point, keeps what it computed there, and moves along lines. */
public interface Objective {
    /** Stands at the point, with everything computed afresh from the data, and returns the value. */
    double reset(double[] point);

    /** The gradient where it stands. The array is the objective's own, and is valid until it moves. */
    double[] gradient();

    /** Prepares the line along the direction. */
    void aim(Direction direction);

    /** {@code f(x + t d) - f(x) - t g'd}, which stays accurate where a difference of values is all rounding. */
    double remainder(double step);

    /** {@code (g(x + t d) - g(x))'d}. */
    double slopeChange(double step);

    /** Moves along the line to the given point, updating what it keeps, and returns the value. */
    double advance(double step, double[] point);

    /** A typical size of the terms that make up the value, which says when a gap is as good as zero. */
    double scale(double[] point);

    boolean isConvex();

    default boolean isNonNegative() {
        return false;
    }

    default boolean isQuadratic() {
        return false;
    }
}
