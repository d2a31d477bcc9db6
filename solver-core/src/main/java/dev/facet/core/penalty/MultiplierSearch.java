package dev.facet.core.penalty;

import dev.facet.core.kernel.Vectors;
import java.util.function.DoubleFunction;

/**
 * Minimises a model within a budget, by finding the penalty whose minimiser spends it. That minimiser is piecewise linear
 * in the penalty's strength, so the mixture of two that bracket the budget closely is exact. It is kept from one model to
 * the next, and lets the strength fall only gradually, since a model holds only near its point.
 */
final class MultiplierSearch {
    private static final double USUAL_FALL = 3;
    private static final double STEEPEST_FALL = 1e6;
    private static final int MOST_NARROWINGS = 3;

    /** How fast the norm rises with the logarithm of a falling strength, as last seen; zero before that. */
    private double rate;

    private double fall = USUAL_FALL;

    /** The minimiser at one strength. */
    static final class Trial {
        final double strength;
        final double[] point;
        private final double overspent;

        private Trial(double strength, double[] point, double overspent) {
            this.strength = strength;
            this.point = point;
            this.overspent = overspent;
        }
    }

    /**
     * A trial that is within the budget. The penalty's strength is the first guess. It is lowered beyond the weakest only slowly, and only if
     * it spends less than the model's own point, since such a trial may be no descent.
     */
    Trial run(ModelDescent descent, Penalty penalty, double weakest, double budget, double reduction) {
        DoubleFunction<Trial> solve = strength -> {
            double[] point = descent.solve(penalty.at(strength), reduction).clone();
            return new Trial(strength, point, penalty.norm(point) - budget);
        };
        double spent = descent.norm(penalty);
        Trial first = solve.apply(Math.max(penalty.strength(), Double.MIN_NORMAL));
        Trial last = first;
        Trial next = first;
        boolean rising = first.overspent > 0;
        double mostFall =
                Math.max(penalty.norm(first.point) > spent ? 1 : USUAL_FALL, Math.min(fall, first.strength / weakest));
        double widest = rising ? Double.POSITIVE_INFINITY : Math.log(mostFall);
        // Half as far again as the budget is expected, so as to pass it.
        double stride = Math.max(1e-15, Math.min(Math.log(fall), 1.5 * Math.abs(first.overspent) / rate));
        for (double reach = 0;
                next.overspent != 0
                        && rising == (next.overspent > 0)
                        && reach < widest
                        && Double.isFinite(next.strength);
                stride *= 4) {
            reach = Math.min(widest, reach + stride);
            last = next;
            next = solve.apply(first.strength * Math.exp(rising ? reach : -reach));
        }
        rate = last == next
                ? rate
                : Math.abs((next.overspent - last.overspent) / Math.log(next.strength / last.strength));
        boolean bracketed = rising != (next.overspent > 0);
        // A budget that the norm hardly nears may never be spent, and then its multiplier is zero.
        boolean spendsNoMore = !bracketed && next.overspent - first.overspent <= 0.05 * (first.overspent + budget);
        fall = spendsNoMore ? Math.min(STEEPEST_FALL, fall * fall) : USUAL_FALL;
        return !bracketed ? next : rising ? narrow(last, next, solve) : narrow(next, last, solve);
    }

    private static Trial narrow(Trial firstOver, Trial firstUnder, DoubleFunction<Trial> solve) {
        Trial over = firstOver;
        Trial under = firstUnder;
        for (int solves = 0;
                solves < MOST_NARROWINGS && under.strength > 1.5 * over.strength && under.overspent < 0;
                solves++) {
            Trial next = solve.apply(Math.sqrt(over.strength) * Math.sqrt(under.strength));
            over = next.overspent > 0 ? next : over;
            under = next.overspent > 0 ? under : next;
        }
        double share = under.overspent / (under.overspent - over.overspent);
        double[] from = under.point;
        double[] to = over.point;
        return new Trial(
                under.strength + share * (over.strength - under.strength),
                Vectors.of(from.length, place -> from[place] + share * (to[place] - from[place])),
                0);
    }
}
