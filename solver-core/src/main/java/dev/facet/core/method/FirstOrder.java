package dev.facet.core.method;

import dev.facet.core.Arguments;
import dev.facet.core.Parameter;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.set.Simplex;
import dev.facet.core.set.VertexSet;
import dev.facet.core.solver.Method;
import dev.facet.core.solver.State;
import org.jspecify.annotations.Nullable;

/** The simplex paper's six methods: with or without the active-set move, times three directions. */
public final class FirstOrder implements Method {
    /** How the direction is chosen. */
    enum Rule {
        FRANK_WOLFE,
        AWAY_STEP,
        PROJECTED_GRADIENT
    }

    static final Parameter GRADIENT_STEP =
            Parameter.number("gradient-step", "1", "The multiple of the gradient that is projected.");

    private final State state;
    private final Rule rule;
    private final @Nullable ActiveSetMove move;
    private final LineSearch search;
    private final double gradientStep;
    private final double[] target;
    private final double[] scratch;

    private FirstOrder(State state, Rule rule, @Nullable ActiveSetMove move, LineSearch search, double gradientStep) {
        this.state = state;
        this.rule = rule;
        this.move = move;
        this.search = search;
        this.gradientStep = gradientStep;
        target = new double[state.point().length];
        scratch = new double[target.length];
    }

    static FirstOrder of(State state, Arguments arguments, Rule rule, boolean activeSet) {
        boolean productProgram =
                state.objective().isQuadratic() && state.set() instanceof Simplex simplex && simplex.blockCount() > 1;
        return new FirstOrder(
                state,
                rule,
                activeSet ? ActiveSetMove.of(state, arguments) : null,
                LineSearch.of(arguments, productProgram && !activeSet ? "exact" : "armijo"),
                rule == Rule.PROJECTED_GRADIENT ? arguments.positive(GRADIENT_STEP.name()) : 0);
    }

    /** A method that descends wherever that is possible, with an epsilon in the problem's own units. */
    public static FirstOrder safe(State state) {
        if (!(state.set() instanceof VertexSet)) {
            return new FirstOrder(state, Rule.FRANK_WOLFE, null, LineSearch.exact(), 0);
        }
        double length = state.set() instanceof Simplex ? state.set().budget() : 1;
        double epsilon = Math.min(Double.MAX_VALUE, 0.1 * length * length / state.gap());
        return new FirstOrder(state, Rule.AWAY_STEP, new ActiveSetMove(state, epsilon, 1e-6), LineSearch.exact(), 0);
    }

    @Override
    public boolean step() {
        boolean moved = move != null && move.apply();
        boolean stepped = switch (rule) {
            case FRANK_WOLFE -> frankWolfe();
            case AWAY_STEP -> awayStep();
            case PROJECTED_GRADIENT -> projectedGradient();
        };
        return moved || stepped;
    }

    private boolean frankWolfe() {
        bestVertex();
        state.direction().alongVertex(target, 1);
        return search("frank-wolfe", 1);
    }

    private boolean awayStep() {
        double longest = ((VertexSet) state.set()).awayVertex(state.point(), state.gradient(), scratch);
        bestVertex();
        double[] gradient = state.gradient();
        double here = state.kernels().dot(gradient, state.point());
        double towardGain = here - state.kernels().dot(gradient, target);
        double awayGain = state.kernels().dot(gradient, scratch) - here;
        if (towardGain >= awayGain || Double.isInfinite(longest)) {
            state.direction().alongVertex(target, 1);
            return search("frank-wolfe", 1);
        }
        state.direction().alongVertex(scratch, -1);
        return search("away", longest);
    }

    private boolean projectedGradient() {
        Vectors.copy(state.point(), target);
        state.kernels().addScaled(-gradientStep, state.gradient(), target);
        if (move == null) {
            state.set().project(target, scratch);
        } else {
            move.project(target, scratch);
        }
        state.direction().toward(target);
        return search("projected-gradient", 1);
    }

    private void bestVertex() {
        if (move == null) {
            state.set().bestVertex(state.gradient(), target);
        } else {
            move.bestVertex(target);
        }
    }

    private boolean search(String kind, double longest) {
        return state.aim() && state.advance(search.step(state, longest), kind);
    }
}
