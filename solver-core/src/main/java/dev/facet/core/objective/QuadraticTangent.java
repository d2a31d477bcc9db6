package dev.facet.core.objective;

import dev.facet.core.kernel.Vectors;

/** A tangent of a convex quadratic, held as the step to where it touches. Only a sum of squares has fractions of it. */
final class QuadraticTangent implements Tangent {
    private final Curvature hessian;
    private final double[] columnLengths;
    private final double[] linear;
    private final double[] point;
    private final double value;
    private final double[] untilted;
    private final double[] step;
    private final double[] change;

    QuadraticTangent(Curvature hessian, double[] columnLengths, double[] linear, double[] point, double value, double[] gradient) {
        this.hessian = hessian;
        this.columnLengths = columnLengths;
        this.linear = linear;
        this.point = point;
        this.value = value;
        untilted = gradient;
        step = new double[point.length];
        change = new double[point.length];
    }

    @Override
    public double[] gradient() {
        return Vectors.of(point.length, variable -> untilted[variable] + change[variable]);
    }

    @Override
    public void tilt(int[] variables, double[] more) {
        for (int place = 0; place < variables.length; place++) {
            step[variables[place]] += more[place];
        }
        hessian.multiply(step, change);
    }

    @Override
    public double[] rounding(int[] variables) {
        double length = Math.sqrt(Vectors.dot(point, point));
        return Vectors.of(variables.length, place -> Vectors.sumRounding(point.length)
                * (columnLengths[variables[place]] * length + Math.abs(linear[variables[place]])));
    }

    @Override
    public double misfit(double fraction) {
        double rest = 1 - fraction;
        return Math.abs(rest * rest * value - fraction * rest * Vectors.dot(untilted, step) + fraction * fraction * Vectors.dot(step, change) / 2);
    }
}
