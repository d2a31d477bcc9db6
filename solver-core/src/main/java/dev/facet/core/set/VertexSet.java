package dev.facet.core.set;

import dev.facet.core.Internal;

/** A set whose vertices lie on the axes, so that a point's own entries say which vertices it mixes. */
@Internal
public sealed interface VertexSet extends FeasibleSet permits Simplex, L1Ball {
    /** A mask that excludes no variable. It is the set's own, so that a step allocates nothing: do not change it. */
    boolean[] noneExcluded();

    @Override
    default void bestVertex(double[] gradient, double[] vertex) {
        bestVertex(gradient, noneExcluded(), vertex);
    }

    /** The best vertex among those that leave the excluded variables at zero. */
    void bestVertex(double[] gradient, boolean[] excluded, double[] vertex);

    @Override
    default void project(double[] point, double[] scratch) {
        project(point, noneExcluded(), scratch);
    }

    /** Projects onto the part of the set where the excluded variables are zero. */
    void project(double[] point, boolean[] excluded, double[] scratch);

    /** Writes the worst vertex that the point mixes, and returns the longest step away from it, which may be infinite. */
    double awayVertex(double[] point, double[] gradient, double[] vertex);

    /** Marks the variables that are estimated to be zero at the solution, and counts them. */
    int estimateActive(double[] point, double[] gradient, double epsilon, boolean[] active);

    /** Writes the move that empties the active variables into the best vertex, and returns its squared length. */
    double activeSetMove(double[] point, double[] gradient, boolean[] active, double[] move);
}
