package dev.facet.core.problem;

import dev.facet.core.Audit;
import dev.facet.core.BadInputException;
import dev.facet.core.Numbers;
import dev.facet.core.Options;
import dev.facet.core.Result;
import dev.facet.core.Status;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.Matrix;
import dev.facet.core.set.FeasibleSet;
import dev.facet.core.solver.Stopping;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** The audits' arithmetic: simple loops over the stored entries, with no kernel, thread or cache. */
final class Plain {
    private static final double FEASIBILITY = 1e-9;
    private static final double AGREEMENT = 1e-8;

    /** The rounding of a long sum, as a fraction of the sum of its terms' magnitudes. */
    private static final double ROUNDING = 1e-14;

    private Plain() {}

    /**
     * What an audit recomputed.
     *
     * @param scale the problem's own scale, as the solver takes it
     * @param magnitude the sum of the magnitudes of the terms in the gap, which bounds its rounding
     */
    record Finding(double infeasibility, double value, double gap, double scale, double magnitude) {}

    static double[] times(Matrix matrix, double[] vector) {
        double[] product = new double[matrix.rows()];
        matrix.forEach((row, column, value) -> product[row] += value * vector[column]);
        return product;
    }

    static double[] transposedTimes(Matrix matrix, double[] vector) {
        double[] product = new double[matrix.columns()];
        matrix.forEach((row, column, value) -> product[column] += value * vector[row]);
        return product;
    }

    /** The largest entry of the transposed product, with every sign made positive. */
    static double magnitude(Matrix matrix, double[] vector) {
        double[] product = new double[matrix.columns()];
        matrix.forEach((row, column, value) -> product[column] += Math.abs(value * vector[row]));
        return product[Vectors.indexOfGreatest(product)];
    }

    static double dot(double[] first, double[] second) {
        return IntStream.range(0, first.length)
                .mapToDouble(index -> first[index] * second[index])
                .sum();
    }

    static double[] each(int length, IntToDoubleFunction entry) {
        return IntStream.range(0, length).mapToDouble(entry).toArray();
    }

    static double[] point(Result result, int dimension) {
        if (result.solution().length() != dimension) {
            throw new BadInputException("The solution has " + result.solution().length()
                    + " variables, and the problem has " + dimension + ".");
        }
        return result.solution().toDense();
    }

    /** {@code x'Hx/2 + c'x + constant}. */
    static Finding quadratic(Matrix hessian, double[] linear, double constant, FeasibleSet set, double[] point) {
        double[] product = times(hessian, point);
        double[] gradient = each(point.length, index -> product[index] + linear[index]);
        double[] squares = new double[point.length];
        hessian.forEach((row, column, value) -> squares[column] += value * value * Math.pow(point[column], 4));
        double scale = Arrays.stream(squares).map(Math::sqrt).sum()
                + Vectors.sumOfMagnitudes(each(point.length, index -> linear[index] * point[index]));
        double largest = Arrays.stream(linear).map(Math::abs).max().orElse(0);
        return new Finding(
                set.infeasibility(point),
                dot(point, product) / 2 + dot(point, linear) + constant,
                set.gap(point, gradient),
                scale,
                set.budget() * (magnitude(hessian, point) + largest));
    }

    static Audit judge(Result result, Options options, Finding found) {
        double rounding = ROUNDING * found.magnitude() + Stopping.FLOOR * Math.abs(found.value());
        double floor = Stopping.FLOOR * found.scale();
        double tolerance = Stopping.threshold(options, found.value(), found.scale());
        String fault = "";
        if (!(found.infeasibility() <= FEASIBILITY)) {
            fault = "The point is not feasible: it misses by " + Numbers.brief(found.infeasibility())
                    + " of the budget.";
        } else if (!(Math.abs(found.value() - result.objective()) <= AGREEMENT * Math.abs(found.value()) + floor)) {
            fault = "The objective is " + found.value() + ", not " + result.objective() + ".";
        } else if (!(found.gap() <= 1.001 * result.gap() + rounding + floor)) {
            fault = "The gap is " + Numbers.brief(found.gap()) + ", not " + Numbers.brief(result.gap()) + ".";
        } else if ((result.status() == Status.OPTIMAL || result.status() == Status.STATIONARY)
                && found.gap() > tolerance + rounding + floor) {
            fault = "The status is " + result.status().label() + ", but the gap " + Numbers.brief(found.gap())
                    + " is above the tolerance " + Numbers.brief(tolerance) + ".";
        }
        return new Audit(
                fault.isEmpty(),
                fault.isEmpty() ? "The point is feasible, and its objective and gap are as stored." : fault,
                found.infeasibility(),
                found.value(),
                found.gap());
    }
}
