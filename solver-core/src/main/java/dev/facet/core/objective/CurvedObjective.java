package dev.facet.core.objective;

/** An objective that offers its Hessian. */
public interface CurvedObjective extends Objective {
    /** The Hessian on some variables, given in rising order, where the objective stands. */
    Curvature curvature(int[] variables);
}
