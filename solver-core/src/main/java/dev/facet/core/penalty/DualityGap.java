package dev.facet.core.penalty;

import dev.facet.core.kernel.Vectors;
import dev.facet.core.newton.Tilt;
import dev.facet.core.objective.Tangent;
import java.util.Arrays;

/**
 * The certificate of a penalised state. A tangent of the loss, plus the penalty, has a least value, and the gap is the
 * distance to it. That value is finite only if the tangent is level along every free variable, for which it is tilted,
 * and is no steeper than the penalty along the others, for which a fraction of it is taken.
 */
final class DualityGap {
    private final PenalisedState state;
    private final Penalty penalty;
    private final double[] point;
    private final Tangent tangent;
    private int[] variables;
    private double[] slopes;

    DualityGap(PenalisedState state) {
        this.state = state;
        penalty = state.penalty();
        point = state.point();
        tangent = state.objective().tangent().orElseThrow();
        variables = state.unsettled();
        slopes = Vectors.gather(tangent.gradient(), variables);
    }

    /** The sharp one is tilted along the whole support, so that the columns' units do not inflate it. */
    double measure(boolean sharp) {
        if (!Double.isFinite(Vectors.sum(slopes))) {
            return Double.NaN;
        }
        int[] pinned = Arrays.stream(variables).filter(variable -> isFree(variable) || (sharp && point[variable] != 0)).toArray();
        if (pinned.length > 0) {
            tilt(pinned);
        }
        // Nothing is less than zero, so the value is a gap too.
        double gap = state.hasBudget() ? ofBudget() : ofPenalty();
        return gap < state.total() ? gap : state.total();
    }

    private boolean isFree(int variable) {
        return penalty.factor(variable) == 0 || (!state.hasBudget() && penalty.strength() == 0);
    }

    /** Afterwards, slopes that are within their rounding of the penalty's count as that. */
    private void tilt(int[] pinned) {
        double[] targets = Arrays.stream(pinned).mapToDouble(variable -> isFree(variable) ? 0 : -penalty.slope(variable, point[variable])).toArray();
        Tilt.toward(tangent, pinned, targets, state.objective().curvature(pinned), state.kernels());
        double[] gradient = tangent.gradient();
        variables = state.unsettled(gradient);
        double[] rounding = variables.length == 0 ? new double[0] : tangent.rounding(variables);
        slopes = Vectors.of(variables.length, place -> {
            int variable = variables[place];
            double target = point[variable] != 0 ? -penalty.slope(variable, point[variable]) : Math.copySign(penalty.linear(variable), gradient[variable]);
            return Math.max(gradient[variable] - rounding[place], Math.min(gradient[variable] + rounding[place], target));
        });
    }


    private double ofBudget() {
        double product = 0;
        // The variables that are left out pull less than the guess.
        double most = 0;
        for (int place = 0; place < variables.length; place++) {
            product += slopes[place] * point[variables[place]];
            most = penalty.pull(slopes[place]) > 0 ? Math.max(most, penalty.pull(slopes[place]) / penalty.factor(variables[place])) : most;
        }
        if (most < penalty.strength() && variables.length < point.length) {
            double[] others = tangent.gradient().clone();
            Arrays.stream(variables).forEach(variable -> others[variable] = 0);
            most = Math.max(most, penalty.multiplier(others));
        }
        return Double.isInfinite(most) ? most : Math.max(0, tangent.misfit(1) + product + state.budget() * most);
    }

    private double ofPenalty() {
        double fraction = 1;
        for (int place = 0; place < variables.length; place++) {
            if (fraction * penalty.pull(slopes[place]) > penalty.linear(variables[place])) {
                fraction = penalty.linear(variables[place]) / penalty.pull(slopes[place]);
            }
        }
        double gap = ofFraction(fraction, false);
        // A square in the penalty outgrows any slope, so then the whole tangent has a least value too.
        return penalty.ratio() < 1 ? Math.min(gap, ofFraction(1, true)) : gap;
    }

    private double ofFraction(double fraction, boolean steeper) {
        double gap = tangent.misfit(fraction);
        for (int place = 0; place < variables.length; place++) {
            int variable = variables[place];
            double excess = penalty.pull(slopes[place]) - penalty.linear(variable);
            gap += penalty.term(variable, point[variable]) + fraction * slopes[place] * point[variable];
            gap += steeper && excess > 0 ? excess * excess / (2 * penalty.quadratic(variable)) : 0;
        }
        return Math.max(0, gap);
    }
}
