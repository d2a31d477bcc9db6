package dev.facet.core.audit;

import dev.facet.core.linear.Matrix;
import java.util.stream.IntStream;

/** A matrix whose column j is read as {@code (a - shifts[j] * common) * scales[j]}, with no digit lost to the shift. */
final class ShiftedColumns {
    final double[] shifts;
    final double[] scales;
    private final Matrix matrix;
    private final double[] common;

    ShiftedColumns(Matrix matrix, double[] common, double[] shifts, double[] scales) {
        this.matrix = matrix;
        this.common = common;
        this.shifts = shifts;
        this.scales = scales;
    }

    ShiftedColumns select(int[] columns) {
        return new ShiftedColumns(
                matrix.select(columns), common, Loops.pick(shifts, columns), Loops.pick(scales, columns));
    }

    Sums times(double[] point) {
        double[] coefficients = Loops.each(point.length, column -> point[column] * scales[column]);
        Sums product = new Sums(matrix.rows());
        int[] support = Loops.where(point.length, column -> coefficients[column] != 0);
        matrix.select(support).forEach((row, place, value) -> product.add(row, value, coefficients[support[place]]));
        Sums shifted = Sums.ofProducts(shifts, coefficients);
        IntStream.range(0, common.length).forEach(row -> product.add(row, -common[row], shifted));
        return product;
    }

    double[] transposedTimes(double[] vector) {
        Sums product = new Sums(shifts.length);
        matrix.forEach((row, column, value) -> product.add(column, value, vector[row]));
        Sums shifted = Sums.ofProducts(common, vector);
        IntStream.range(0, shifts.length).forEach(column -> product.add(column, -shifts[column], shifted));
        return Loops.each(shifts.length, column -> product.get(column) * scales[column]);
    }

    /** Each column's length under weights on the rows. */
    double[] lengths(double[] weights) {
        Sums all = Sums.ofProducts(Loops.each(common.length, row -> weights[row] * common[row]), common);
        Sums unstored = new Sums(shifts.length);
        double[] squares = new double[shifts.length];
        matrix.forEach((row, column, value) -> {
            squares[column] += weights[row] * Math.pow(Math.fma(-shifts[column], common[row], value), 2);
            unstored.add(column, -weights[row] * common[row], common[row]);
        });
        IntStream.range(0, shifts.length).forEach(column -> unstored.add(column, 1, all));
        return Loops.each(
                squares.length,
                column -> scales[column]
                        * Math.sqrt(
                                squares[column] + shifts[column] * shifts[column] * Math.max(0, unstored.get(column))));
    }
}
