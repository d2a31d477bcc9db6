package dev.facet.core.penalty;

import dev.facet.core.kernel.Vectors;

/** {@code strength * sum factor (ratio |x| + (1 - ratio) x^2 / 2)}, where the variables may be barred from going negative. */
public final class Penalty {
    private final double[] factors;
    private final double ratio;
    private final boolean positive;
    private final double strength;

    public Penalty(double[] factors, double ratio, boolean positive, double strength) {
        this.factors = factors;
        this.ratio = ratio;
        this.positive = positive;
        this.strength = strength;
    }

    public Penalty at(double otherStrength) {
        return new Penalty(factors, ratio, positive, otherStrength);
    }

    public Penalty withoutSquares() {
        return new Penalty(factors, 1, positive, strength);
    }

    public int size() {
        return factors.length;
    }

    public double strength() {
        return strength;
    }

    public double ratio() {
        return ratio;
    }

    public boolean isPositive() {
        return positive;
    }

    public double factor(int variable) {
        return factors[variable];
    }

    /** Whether a bound on {@link #norm} is just the l1-ball. */
    public boolean isPlain() {
        return !positive && Vectors.where(factors.length, variable -> factors[variable] != 1).length == 0;
    }

    /** The sum of the magnitudes, each times its factor: what a budget bounds. */
    public double norm(double[] point) {
        double sum = 0;
        for (int variable = 0; variable < point.length; variable++) {
            sum += factors[variable] * Math.abs(point[variable]);
        }
        return sum;
    }

    /** The strongest pull on a variable that has a factor, for each unit of it: at an optimum, the budget's multiplier. */
    public double multiplier(double[] gradient) {
        double most = 0;
        for (int variable = 0; variable < gradient.length; variable++) {
            if (pull(gradient[variable]) > most * factors[variable] && factors[variable] > 0) {
                most = pull(gradient[variable]) / factors[variable];
            }
        }
        return most;
    }

    /** How strongly a slope draws a variable away from zero, in a direction that it may take. */
    public double pull(double slope) {
        return positive ? -slope : Math.abs(slope);
    }

    double value(double[] point) {
        double sum = 0;
        for (int variable = 0; variable < point.length; variable++) {
            sum += point[variable] == 0 ? 0 : term(variable, point[variable]);
        }
        return sum;
    }

    double term(int variable, double value) {
        return Math.abs(value) * (linear(variable) + quadratic(variable) * Math.abs(value) / 2);
    }

    double linear(int variable) {
        return strength * ratio * factors[variable];
    }

    double quadratic(int variable) {
        return strength * (1 - ratio) * factors[variable];
    }

    /** The slope of a variable's term, away from zero. */
    double slope(int variable, double value) {
        return Math.copySign(linear(variable), value) + quadratic(variable) * value;
    }

    /** Whether a step of the variable ends at zero, because its term has a kink or a bound there. */
    boolean stopsAtZero(int variable) {
        return positive || linear(variable) > 0;
    }

    /** Where a variable's step from one value toward another ends. */
    double keepingSign(int variable, double from, double to) {
        return from * to > 0 || !stopsAtZero(variable) ? to : 0;
    }

    /** The minimiser of {@code curvature x^2 / 2 - drive x} plus the variable's term. */
    double minimiser(int variable, double drive, double curvature) {
        double excess = pull(-drive) - linear(variable);
        return excess > 0 ? Math.copySign(excess, drive) / (curvature + quadratic(variable)) : 0;
    }

    Penalty restrict(int[] variables) {
        return new Penalty(Vectors.gather(factors, variables), ratio, positive, strength);
    }
}
