package dev.facet.core.table;

import dev.facet.core.BadInputException;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;
import dev.facet.core.linear.SparseMatrix;
import java.util.stream.IntStream;

/** Column j is read as {@code (a - shifts[j]) scales[j]}. It begins as the identity, and is fitted once, to the columns' ranges or moments. */
public class ColumnScaling {
    /** A column this many spreads from zero, such as a timestamp, would lose digits if it were centred implicitly. */
    static final double FAR = 1e3;

    /** A spread this small beside the mean is the entries' own rounding, and cannot be scaled up. */
    private static final double CONSTANT = 1e-15;

    private static final double LEAST = 1e-150;

    public final double[] shifts;
    public final double[] scales;

    /** Zero for a constant column, and for all where neither the scaling nor an intercept needs them. */
    public final double[] spreads;

    public ColumnScaling(int columns) {
        shifts = new double[columns];
        spreads = new double[columns];
        scales = Vectors.filled(columns, 1);
    }

    /** Whether a scaling is fitted by {@link #fitMoments}. */
    public static boolean needsMoments(String scaling, boolean intercept) {
        return !scaling.equals("minmax") && (intercept || !scaling.equals("none"));
    }

    /** Whether those are taken around the means, and not around zero. */
    public static boolean isCentred(String scaling, boolean intercept) {
        return intercept || scaling.equals("standard");
    }

    /** Of a column that is not constant, from its squared deviations and the rows' weight; not for minmax. */
    public static double scale(String scaling, double squares, double weight) {
        return scaling.equals("none") ? 1 : 1 / Math.sqrt(scaling.equals("standard") ? squares / weight : squares);
    }

    public final void fitRanges(double[] least, double[] greatest) {
        for (int column = 0; column < shifts.length; column++) {
            shifts[column] = least[column];
            spreads[column] = greatest[column] - least[column];
            scales[column] = spreads[column] == 0 ? 0 : 1 / spreads[column];
        }
    }

    /** The squares are the weighted sums of squared distances from the centres. */
    public final void fitMoments(double[] centres, double[] squares, double weight, String scaling, boolean intercept) {
        for (int column = 0; column < shifts.length; column++) {
            shifts[column] = intercept ? centres[column] : 0;
            spreads[column] = Math.sqrt(squares[column] / weight);
            requireInRange(column, centres[column], scaling);
            if (spreads[column] <= (scaling.equals("none") ? 0 : CONSTANT * Math.abs(centres[column]))) {
                scales[column] = intercept ? 0 : 1;
                spreads[column] = 0;
            } else {
                scales[column] = scale(scaling, squares[column], weight);
            }
        }
    }

    /** A column whose squares leave the range of doubles would pass for a constant one. Unscaled, a tiny one is as good as that. */
    private void requireInRange(int column, double centre, String scaling) {
        boolean tiny = !scaling.equals("none") && centre != 0 && Math.abs(centre) + spreads[column] < LEAST;
        if (tiny || (spreads[column] == Double.POSITIVE_INFINITY && Double.isFinite(centre))) {
            throw new BadInputException(
                    "The values of feature " + (column + 1) + " are too " + (tiny ? "small" : "large")
                            + " for their squares to be held in double precision. Give it other units.");
        }
    }

    /** The columns whose shifts must be taken out of their entries. */
    public final int[] farColumns() {
        IntStream.Builder far = IntStream.builder();
        for (int column = 0; column < shifts.length; column++) {
            if (Math.abs(shifts[column]) > FAR * spreads[column] && scales[column] != 0) {
                far.add(column);
            }
        }
        return far.build().toArray();
    }

    /** A matrix with an amount taken out of each of some columns. Other dense columns are shared. */
    public static Matrix shifted(Matrix matrix, int[] chosen, double[] amounts) {
        if (chosen.length == 0) {
            return matrix;
        }
        if (matrix instanceof SparseMatrix sparse) {
            SparseMatrix.Builder builder = new SparseMatrix.Builder();
            sparse.forEach(builder::add);
            IntStream.range(0, chosen.length)
                    .forEach(place -> IntStream.range(0, sparse.rows())
                            .forEach(row -> builder.add(row, chosen[place], -amounts[place])));
            return builder.build(sparse.rows(), sparse.columns());
        }
        double[][] columns = matrix.toDense().columnArrays().clone();
        for (int place = 0; place < chosen.length; place++) {
            columns[chosen[place]] = columns[chosen[place]].clone();
            Vectors.add(-amounts[place], columns[chosen[place]]);
        }
        return DenseMatrix.ofColumns(columns);
    }
}
