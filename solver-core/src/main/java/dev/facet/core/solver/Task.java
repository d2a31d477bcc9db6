package dev.facet.core.solver;

import dev.facet.core.objective.Objective;
import dev.facet.core.set.FeasibleSet;

/** One minimisation: what, where, and from which feasible point. */
public final class Task {
    private final Objective objective;
    private final FeasibleSet set;
    private final double[] start;

    /** The problem's own start, wherever a solve begins. */
    private final double[] home;

    /** The most that the tolerance is taken of; NaN where that is the fall from the problem's own start. */
    private final double range;

    public Task(Objective objective, FeasibleSet set, double[] start) {
        this(objective, set, start, start, Double.POSITIVE_INFINITY);
    }

    private Task(Objective objective, FeasibleSet set, double[] start, double[] home, double range) {
        this.home = home;
        this.range = range;
        this.objective = objective;
        this.set = set;
        this.start = start;
    }

    public Objective objective() {
        return objective;
    }

    public FeasibleSet set() {
        return set;
    }

    public double[] start() {
        return start;
    }

    public Task from(double[] otherStart) {
        return new Task(objective, set, otherStart, home, range);
    }

    /** For an objective to which any constant could be added: that must not widen the tolerance. */
    public Task atArbitraryLevel() {
        return withRange(Double.NaN);
    }

    /** Likewise, where it is known by about how much the objective varies. */
    public Task withRange(double known) {
        return new Task(objective, set, start, home, known);
    }

    double[] home() {
        return home;
    }

    double range() {
        return range;
    }
}
