package dev.facet.core.audit;

import dev.facet.core.Audit;
import dev.facet.core.Options;
import dev.facet.core.Result;
import dev.facet.core.linear.Matrix;
import dev.facet.core.set.FeasibleSet;

/** Recomputes {@code x'Hx/2 + c'x + constant}. */
public final class QuadraticAudit {
    private QuadraticAudit() {}

    public static Audit of(
            Matrix hessian, double[] linear, double constant, FeasibleSet set, Result result, Options options) {
        return find(hessian, linear, constant, set, Loops.point(result, linear.length))
                .judge(result, options);
    }

    static Finding find(Matrix hessian, double[] linear, double constant, FeasibleSet set, double[] point) {
        double[] product = Loops.times(hessian, point);
        double[] gradient = Loops.each(point.length, index -> product[index] + linear[index]);
        double[] squares = new double[point.length];
        double[] magnitudes = new double[point.length];
        hessian.forEach((row, column, value) -> {
            squares[column] += value * value * Math.pow(point[column], 4);
            magnitudes[column] += Math.abs(value * point[row]);
        });
        return new Finding(
                set.infeasibility(point),
                Loops.dot(point, product) / 2 + Loops.dot(point, linear) + constant,
                set.gap(point, gradient),
                Loops.sum(Loops.each(
                        point.length, index -> Math.sqrt(squares[index]) + Math.abs(linear[index] * point[index]))),
                set.budget() * (Loops.largest(magnitudes) + Loops.largest(linear)));
    }
}
