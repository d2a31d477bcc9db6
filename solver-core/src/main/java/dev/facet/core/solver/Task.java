package dev.facet.core.solver;

import dev.facet.core.objective.Objective;
import dev.facet.core.set.FeasibleSet;

/** One minimisation: what, where, and from which feasible point. */
public final class Task {
    private final Objective objective;
    private final FeasibleSet set;
    private final double[] start;

    public Task(Objective objective, FeasibleSet set, double[] start) {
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
        return new Task(objective, set, otherStart);
    }
}
