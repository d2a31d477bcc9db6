package dev.facet.core.regression;

import dev.facet.core.Result;
import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.penalty.PenalisedState;
import dev.facet.core.penalty.Penalty;
import dev.facet.core.penalty.ProximalNewton;
import dev.facet.core.solver.Session;

/** One fit under a falling penalty or a rising budget, each solve begun from the last. */
final class Walk {
    /** A penalty that holds every variable with a factor at zero, and does not yet overflow. */
    static final double PROHIBITIVE = 1e150;

    /** Ridge empties the model at no penalty, so its grid begins where an elastic net of this ratio would. */
    private static final double LEAST_RATIO = 1e-3;

    final Fit fit;
    private final Penalty penalty;
    final PenalisedState state;
    private final ProximalNewton method;
    private double[] earlier = new double[0];
    private double earlierLambda = Double.NaN;
    private double lastLambda = Double.NaN;

    Walk(Fit fit, Penalty penalty, double[] start, long seed, Kernels kernels) {
        this.fit = fit;
        this.penalty = penalty;
        state = new PenalisedState(fit.objective(), penalty, start, kernels);
        method = new ProximalNewton(state, seed);
    }

    /** The least lambda at which only the free columns are in the model. */
    static double largestLambda(Fit fit, Penalty penalty, Session session) {
        Walk empty = new Walk(fit, penalty.withoutSquares(), new double[penalty.size()], 0, session.kernels());
        empty.penalised(PROHIBITIVE, session);
        return fit.unit() * penalty.multiplier(fit.objective().gradient()) / Math.max(penalty.ratio(), LEAST_RATIO);
    }

    /**
     * Follows the line of two solutions so many times their distance further. A weight that would cross zero stays there.
     * A quadratic gains nothing from that: it needs one step from the last solution, whose gradient is known.
     */
    static double[] extrapolate(double[] earlier, double[] last, double stretch) {
        double[] guess = last.clone();
        for (int column = 0; column < guess.length && Double.isFinite(stretch); column++) {
            double moved = last[column] + stretch * (last[column] - earlier[column]);
            guess[column] = moved * last[column] > 0 ? moved : 0;
        }
        return guess;
    }

    Result penalised(double lambda, Session session) {
        return pose(lambda).solve(session);
    }

    /** Gets ready for the next penalty, and returns the method that solves for it. */
    ProximalNewton pose(double lambda) {
        if (!fit.objective().isQuadratic()) {
            double[] last = state.point().clone();
            double stretch = Math.log(lambda / lastLambda) / Math.log(lastLambda / earlierLambda);
            if (stretch > 0) {
                Vectors.copy(extrapolate(earlier, last, stretch), state.point());
            }
            earlier = last;
            earlierLambda = lastLambda;
            lastLambda = lambda;
        }
        state.penalise(lambda, fit.unit());
        return method;
    }

    Result bounded(double tau, Session session) {
        state.bound(tau);
        return method.solve(session);
    }

    double norm() {
        return penalty.norm(state.point());
    }
}
