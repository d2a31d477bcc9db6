package dev.facet.core.audit;

import java.util.function.DoubleUnaryOperator;

/** What holds a point back: a set, or a penalty. */
interface Restraint {
    /** The largest violation of a constraint, relative to the budget. */
    double infeasibility(double[] point);

    /** What each entry of the gradient would be if the point were optimal and the variable off its bounds. */
    double[] targets(double[] point, double[] gradient, double[] rounding);

    /** Whether the variable's entry of the gradient must meet its target: it is off its bounds, or drawn away from them. */
    boolean pins(int variable, double value, double slope, double target);

    /** Whether no fraction of a plane bounds anything unless it is level along the variable. */
    default boolean isFree(int variable) {
        return false;
    }

    /** The point without the entries that are too small to say on which side of zero the optimum is. */
    default double[] withoutDust(double[] point) {
        return point;
    }

    /** The number of the budget that the variable shares, or -1. */
    int budgetOf(int variable, double target);

    /** What a unit of the variable spends of its budget. */
    double share(int variable, double target);

    /** From the value down to the least of the plane, given its gradient and the misfit of any fraction of it. */
    double gap(double[] point, double[] gradient, DoubleUnaryOperator misfit);
}
