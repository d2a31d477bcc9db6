package dev.facet.core.solver;

import dev.facet.core.Numbers;
import dev.facet.core.Options;
import dev.facet.core.Status;
import dev.facet.core.StoppingRule;
import dev.facet.core.kernel.Vectors;

/** The tests that end a solve with success. */
public final class Stopping {

    private final Options options;
    private final Position state;

    private final double[] trial;
    private final double[] scratch;
    private boolean settles;

    /** How a solve ended, and the measured value against its threshold. */
    record Termination(Status status, String message) {}

    Stopping(Options options, Position state) {
        this.options = options;
        this.state = state;

        trial = new double[options.stoppingRule() == StoppingRule.PROJECTED_GRADIENT ? state.point().length : 0];
        scratch = new double[trial.length];
    }

    /** The gap that certifies a value of the given size. */
    public static double threshold(Options options, double size, double floor) {
        return Math.max(Math.max(options.tolerance() * Math.abs(size), options.absoluteTolerance()), floor);
    }

    /** The gap that certifies the current point. */
    public double threshold() {
        return threshold(options, settles ? state.value() : state.size(), state.floor());
    }

    /** Once nothing better can be had, the tolerance is taken of the whole value, whatever constant it holds. */
    void settle() {
        settles = true;
        state.objective().settle();
    }

    public long seed() {
        return options.seed();
    }

    /** For a loss that cannot be negative, the value itself bounds the distance from the least value too. */
    double certificate() {
        double gap = state.gap();
        return state.objective().isNonNegative() ? Math.min(gap, state.value()) : gap;
    }

    boolean isMet(double gap) {
        return state.value() <= options.target() || measure(gap) <= limit();
    }

    /** What to say of a point that has met a test. Only the gap earns the words optimal and stationary. */
    Termination success(double gap) {
        if (gap <= threshold()) {
            boolean convex = state.objective().isConvex();
            return new Termination(
                    convex ? Status.OPTIMAL : Status.STATIONARY,
                    "The gap " + Numbers.brief(gap)
                            + " is within the tolerance " + Numbers.brief(threshold()) + "."
                            + (convex ? "" : " The problem is not known to be convex, so a better point may exist."));
        }
        String met = state.value() <= options.target()
                ? "The objective " + Numbers.text(state.value()) + " has reached the target "
                        + Numbers.text(options.target())
                : "The rule " + options.stoppingRule().label() + " is met, with " + Numbers.brief(measure(gap))
                        + " against " + Numbers.brief(limit());
        return new Termination(Status.TARGET_REACHED, met + "; the gap is " + Numbers.brief(gap) + ".");
    }

    Termination early(Status status, String cause, double gap) {
        return new Termination(
                status,
                cause + " The gap is " + Numbers.brief(gap) + ", and the tolerance " + Numbers.brief(threshold())
                        + ".");
    }

    private double limit() {
        return switch (options.stoppingRule()) {
            case GAP -> threshold();
            case GAP_OVER_ONE -> options.tolerance() * Math.max(1, Math.abs(state.value()));
            case PROJECTED_GRADIENT -> options.tolerance();
        };
    }

    private double measure(double gap) {
        if (options.stoppingRule() != StoppingRule.PROJECTED_GRADIENT || !(state instanceof State onSet)) {
            return gap;
        }
        Vectors.copy(state.point(), trial);
        state.kernels().addScaled(-1, onSet.gradient(), trial);
        onSet.set().project(trial, scratch);
        state.kernels().addScaled(-1, state.point(), trial);
        return Math.sqrt(state.kernels().dot(trial, trial));
    }
}
