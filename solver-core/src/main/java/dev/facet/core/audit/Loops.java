package dev.facet.core.audit;

import dev.facet.core.BadInputException;
import dev.facet.core.Result;
import dev.facet.core.linear.Matrix;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** The audits' arithmetic: simple loops over the stored entries, with no kernel, thread or cache. */
final class Loops {
    private Loops() {}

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

    static double dot(double[] first, double[] second) {
        return sum(each(first.length, index -> first[index] * second[index]));
    }

    static double sum(double[] vector) {
        return Arrays.stream(vector).sum();
    }

    static double largest(double[] vector) {
        return Arrays.stream(vector).map(Math::abs).max().orElse(0);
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
}
