package dev.facet.core.penalty;

import dev.facet.core.kernel.Vectors;
import java.util.stream.IntStream;

/**
 * Minimises a model within a budget, by finding the penalty whose minimiser spends it. That minimiser is piecewise linear
 * in the penalty's strength, so once two of them have the same signs, the mixture between them is exact.
 */
final class MultiplierSearch {
    private static final int MOST_SOLVES = 40;

    private final ModelDescent descent;
    private final Penalty penalty;
    private final double budget;
    private final double reduction;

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

    /** The penalty's strength is the first guess. */
    MultiplierSearch(ModelDescent descent, Penalty penalty, double budget, double reduction) {
        this.descent = descent;
        this.penalty = penalty;
        this.budget = budget;
        this.reduction = reduction;
    }

    /** A trial that is within the budget. The pull is a strength to rise from, should the guess be zero. */
    Trial run(double pull) {
        Trial last = solve(penalty.strength());
        Trial next = last;
        boolean rising = last.overspent > 0;
        // The stride is squared each time, since the multiplier of a budget that is not spent is zero.
        for (double stride = 1.1; rising == next.overspent > 0; stride = Math.min(stride * stride, 1e4)) {
            if (!Double.isFinite(next.strength) || (!rising && (next.overspent == 0 || stride == 1e4))) {
                return next;
            }
            last = next;
            next = solve(rising ? (last.strength > 0 ? last.strength * stride : pull) : last.strength / stride);
        }
        return rising ? narrow(last, next) : narrow(next, last);
    }

    private Trial narrow(Trial firstOver, Trial firstUnder) {
        Trial over = firstOver;
        Trial under = firstUnder;
        for (int solves = 0; solves < MOST_SOLVES && !isOnePiece(over, under); solves++) {
            // Interpolation alone can creep along one side, so every other solve halves the bracket.
            Trial next = solve(solves % 2 == 0 ? mix(over, under).strength : (over.strength + under.strength) / 2);
            over = next.overspent > 0 ? next : over;
            under = next.overspent > 0 ? under : next;
        }
        return mix(over, under);
    }

    private boolean isOnePiece(Trial over, Trial under) {
        return under.overspent == 0
                || under.strength - over.strength <= reduction * under.strength
                || IntStream.range(0, over.point.length).allMatch(place -> Math.signum(over.point[place]) == Math.signum(under.point[place]));
    }

    private static Trial mix(Trial over, Trial under) {
        double share = under.overspent / (under.overspent - over.overspent);
        return new Trial(
                under.strength + share * (over.strength - under.strength),
                Vectors.of(under.point.length, place -> under.point[place] + share * (over.point[place] - under.point[place])),
                0);
    }

    private Trial solve(double strength) {
        double[] point = descent.solve(penalty.at(strength), reduction).clone();
        return new Trial(strength, point, penalty.norm(point) - budget);
    }
}
