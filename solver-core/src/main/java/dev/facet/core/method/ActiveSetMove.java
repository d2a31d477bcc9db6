package dev.facet.core.method;

import dev.facet.core.Arguments;
import dev.facet.core.Parameter;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.set.VertexSet;
import dev.facet.core.solver.State;
import java.util.List;

/** The papers' first half-step: estimate which variables are zero at the solution, and make them so. */
final class ActiveSetMove {
    private final State state;
    private final VertexSet set;
    private final double decrease;
    private final boolean[] active;
    private double epsilon;

    ActiveSetMove(State state, double epsilon, double decrease) {
        this.state = state;
        this.set = (VertexSet) state.set();
        this.epsilon = epsilon;
        this.decrease = decrease;
        active = new boolean[set.dimension()];
    }

    static ActiveSetMove of(State state, Arguments arguments) {
        return new ActiveSetMove(state, arguments.positive("epsilon"), arguments.positive("move-decrease"));
    }

    static List<Parameter> parameters(String epsilon) {
        return List.of(
                Parameter.number("epsilon", epsilon, "The first value of the estimate's parameter."),
                Parameter.number(
                        "move-decrease",
                        "1e-6",
                        "A move must lower the objective by this times its squared length over epsilon."));
    }

    /** Returns whether the point moved. */
    boolean apply() {
        while (true) {
            state.reportActiveSet(set.estimateActive(state.point(), state.gradient(), epsilon, active), epsilon);
            double squaredLength = set.activeSetMove(
                    state.point(), state.gradient(), active, state.direction().edit());
            if (Vectors.countNonZeros(state.direction().values()) == 0) {
                return false;
            }
            if (state.aim() && state.change(1) <= -decrease * squaredLength / epsilon) {
                return state.advance(1, "active-set");
            }
            epsilon /= 10;
        }
    }

    boolean isActive(int variable) {
        return active[variable];
    }

    void bestVertex(double[] vertex) {
        set.bestVertex(state.gradient(), active, vertex);
    }

    void project(double[] point, double[] scratch) {
        set.project(point, active, scratch);
    }
}
