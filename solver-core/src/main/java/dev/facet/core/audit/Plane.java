package dev.facet.core.audit;

import java.util.Optional;

/** A plane through a function's value or below it: at first the tangent at the point that is audited. */
interface Plane {
    double[] gradient();

    /** How far a solver's sum may be off for each entry of the gradient. */
    double[] rounding();

    /** How far below the value the plane passes that has this fraction of the gradient. */
    double misfit(double fraction);

    /** The function's curvature along some variables; nothing unless tilted planes still lie below the function. */
    Optional<Bend> bend(int[] variables);

    /** A Hessian on some variables. */
    interface Bend {
        /** The square roots of the diagonal, or thereabouts. */
        double[] lengths();

        double[] times(double[] step);

        /** Tilts the plane as the step would tilt the tangent. */
        void tilt(double[] step);
    }
}
