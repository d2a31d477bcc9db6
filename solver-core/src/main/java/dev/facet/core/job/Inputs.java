package dev.facet.core.job;

import dev.facet.core.BadInputException;
import dev.facet.core.Dataset;
import dev.facet.core.Numbers;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.Matrix;
import java.util.List;
import java.util.function.IntFunction;

/** Checks on a problem's data, with messages that name the place. */
public final class Inputs {
    private Inputs() {}

    public static void requireFinite(Dataset data) {
        List<String> columns = data.texts().getOrDefault("columns", List.of());
        data.matrices()
                .forEach((name, matrix) -> requireFinite(
                        name, matrix, columns.size() == matrix.columns() && columns.size() > 1 ? columns : List.of()));
    }

    public static void requireFinite(String name, Matrix matrix) {
        requireFinite(name, matrix, List.of());
    }

    private static void requireFinite(String name, Matrix matrix, List<String> columns) {
        matrix.forEach((row, column, value) -> {
            if (!Double.isFinite(value)) {
                throw new BadInputException("In " + name + ", row " + (row + 1) + ", column "
                        + (columns.isEmpty() ? Integer.toString(column + 1) : "'" + columns.get(column) + "'") + ": "
                        + value
                        + " is not a finite number. Fill it in, or leave the row out.");
            }
        });
    }

    public static Matrix nonEmpty(Dataset data, String name) {
        Matrix matrix = data.matrix(name);
        if (matrix.rows() == 0 || matrix.columns() == 0) {
            throw new BadInputException("The " + name + " matrix is empty: it has " + matrix.rows() + " rows and "
                    + matrix.columns() + " columns.");
        }
        return matrix;
    }

    public static Matrix square(Dataset data, String name) {
        Matrix matrix = nonEmpty(data, name);
        if (matrix.rows() != matrix.columns()) {
            throw new BadInputException("The " + name + " must be square, but it has " + matrix.rows() + " rows and "
                    + matrix.columns() + " columns.");
        }
        return matrix;
    }

    /** A finite vector with one entry for each of so many things, given as a column or as a row. */
    public static double[] vector(Dataset data, String name, int length, String things) {
        Matrix matrix = data.matrix(name);
        if (Math.min(matrix.rows(), matrix.columns()) != 1 || Math.max(matrix.rows(), matrix.columns()) != length) {
            throw new BadInputException("The lengths differ: there are " + length + " " + things + ", but " + name
                    + " has " + matrix.rows() + " x " + matrix.columns() + " values. Give one value for each.");
        }
        requireFinite(name, matrix);
        return (matrix.columns() == 1 ? matrix : matrix.transposed()).column(0);
    }

    public static double[] vectorOr(double fallback, Dataset data, String name, int length, String things) {
        return data.matrices().containsKey(name)
                ? vector(data, name, length, things)
                : Vectors.filled(length, fallback);
    }

    public static double[] sampleWeights(Dataset data, int rows) {
        double[] weights = vectorOr(1, data, "sample_weights", rows, "rows");
        int least = Vectors.indexOfLeast(weights);
        if (weights[least] < 0) {
            throw new BadInputException("Sample weights cannot be negative, but that of row " + (least + 1) + " is "
                    + Numbers.text(weights[least]) + ".");
        }
        if (Vectors.sum(weights) == 0) {
            throw new BadInputException("The sample weights are all zero; at least one row must count.");
        }
        return weights;
    }

    /** The given names, or "1", "2" and so on. */
    public static IntFunction<String> names(Dataset data, String list, int count) {
        List<String> names = data.texts().get(list);
        if (names != null && names.size() != count) {
            throw new BadInputException("The lengths differ: the data has " + count + " " + list + ", but "
                    + names.size() + " names for them.");
        }
        return names == null ? index -> Integer.toString(index + 1) : names::get;
    }
}
