package dev.facet.core.audit;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;

/** A weighted sum of magnitudes: bounded by a budget, or added as a penalty, perhaps with squares. */
public final class Norm implements Restraint {
    private final double[] factors;
    private final boolean positive;
    private final double ratio;

    /** NaN for a budget. */
    private final double lambda;

    private final double tau;

    private Norm(double[] factors, boolean positive, double ratio, double lambda, double tau) {
        this.factors = factors;
        this.positive = positive;
        this.ratio = ratio;
        this.lambda = lambda;
        this.tau = tau;
    }

    public static Norm penalty(double[] factors, boolean positive, double ratio, double lambda) {
        return new Norm(factors, positive, ratio, lambda, Double.POSITIVE_INFINITY);
    }

    public static Norm budget(double[] factors, boolean positive, double tau) {
        return new Norm(factors, positive, 1, Double.NaN, tau);
    }

    boolean isPenalty() {
        return !Double.isNaN(lambda);
    }

    double price(double[] point) {
        return isPenalty()
                ? lambda
                        * Loops.dot(
                                factors,
                                Loops.each(
                                        point.length,
                                        variable -> ratio * Math.abs(point[variable])
                                                + (1 - ratio) * point[variable] * point[variable] / 2))
                : 0;
    }

    @Override
    public double infeasibility(double[] point) {
        double negative = positive
                ? -Arrays.stream(point).min().orElse(0) / Math.max(Loops.largest(point), Double.MIN_NORMAL)
                : 0;
        return Math.max(
                Math.max(0, negative), isPenalty() ? 0 : (spent(point) - tau) / Math.max(tau, Double.MIN_NORMAL));
    }

    @Override
    public double[] targets(double[] point, double[] gradient, double[] rounding) {
        double strength = isPenalty() ? lambda : multiplier(point, gradient, rounding);
        return Loops.each(point.length, variable -> {
            double sign =
                    point[variable] != 0 ? Math.signum(point[variable]) : positive || gradient[variable] < 0 ? 1 : -1;
            return -strength * factors[variable] * (ratio * sign + (1 - ratio) * point[variable]);
        });
    }

    @Override
    public boolean pins(int variable, double value, double slope, double target) {
        return value != 0 || pull(slope) > Math.abs(target);
    }

    @Override
    public boolean isFree(int variable) {
        return factors[variable] == 0 || lambda == 0;
    }

    @Override
    public double[] withoutDust(double[] point) {
        double dust = 1e-12 * spent(point);
        return Loops.each(
                point.length,
                variable -> factors[variable] > 0 && factors[variable] * Math.abs(point[variable]) <= dust
                        ? 0
                        : point[variable]);
    }

    @Override
    public int budgetOf(int variable, double target) {
        return isPenalty() || target == 0 ? -1 : 0;
    }

    @Override
    public double share(int variable, double target) {
        return -Math.signum(target) * factors[variable];
    }

    @Override
    public double gap(double[] point, double[] gradient, DoubleUnaryOperator misfit) {
        double product = Loops.dot(point, gradient);
        double steepest = Loops.largest(Loops.each(
                point.length,
                variable -> pull(gradient[variable]) > 0 ? pull(gradient[variable]) / factors[variable] : 0));
        if (!isPenalty()) {
            return Double.isInfinite(steepest) ? steepest : misfit.applyAsDouble(1) + product + tau * steepest;
        }
        double fraction = steepest <= lambda * ratio ? 1 : lambda * ratio / steepest;
        double overshoot = Loops.sum(Loops.each(point.length, variable -> {
            double excess = pull(gradient[variable]) - lambda * ratio * factors[variable];
            return excess > 0 ? excess * excess / (2 * lambda * (1 - ratio) * factors[variable]) : 0;
        }));
        return price(point)
                + Math.min(
                        misfit.applyAsDouble(fraction) + fraction * product,
                        misfit.applyAsDouble(1) + product + overshoot);
    }

    /** The mean pull on the support, where the entries that are known best count most. Zero if some budget is left. */
    private double multiplier(double[] point, double[] gradient, double[] rounding) {
        int[] support = Loops.where(point.length, variable -> point[variable] != 0 && factors[variable] > 0);
        if (support.length == 0 || spent(point) < (1 - 1e-9) * tau) {
            return tau == 0 ? Double.MAX_VALUE / Math.max(1, Loops.largest(factors)) : 0;
        }
        return Math.max(
                0,
                Loops.surestMean(
                        Loops.each(
                                support.length,
                                place -> -Math.signum(point[support[place]])
                                        * gradient[support[place]]
                                        / factors[support[place]]),
                        Loops.each(support.length, place -> rounding[support[place]] / factors[support[place]])));
    }

    private double spent(double[] point) {
        return Loops.dot(factors, Loops.each(point.length, variable -> Math.abs(point[variable])));
    }

    private double pull(double slope) {
        return positive ? -slope : Math.abs(slope);
    }
}
