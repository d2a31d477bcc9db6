package dev.facet.core.linear;

import dev.facet.core.BadInputException;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;

/** Every entry stored, one array a column, so that the whole may pass 2^31 entries. */
public final class DenseMatrix implements Matrix {
    private final int rows;
    private final double[][] columns;

    private DenseMatrix(int rows, double[][] columns) {
        this.rows = rows;
        this.columns = columns;
    }

    /** Wraps the arrays without copying them. */
    public static DenseMatrix ofColumns(double[]... columns) {
        return new DenseMatrix(commonLength(columns), columns);
    }

    /** Copies the rows. */
    public static DenseMatrix ofRows(double[]... rows) {
        return ofColumns(rows).transposed();
    }

    /** Copies an EJML matrix. */
    public static DenseMatrix of(DMatrixRMaj matrix) {
        double[][] columns = new double[matrix.numCols][matrix.numRows];
        for (int row = 0; row < matrix.numRows; row++) {
            for (int column = 0; column < matrix.numCols; column++) {
                columns[column][row] = matrix.unsafe_get(row, column);
            }
        }
        return new DenseMatrix(matrix.numRows, columns);
    }

    /** The matrix's own arrays, one a column: do not change them. */
    public double[][] columnArrays() {
        return columns;
    }

    @Override
    public int rows() {
        return rows;
    }

    @Override
    public int columns() {
        return columns.length;
    }

    @Override
    public double get(int row, int column) {
        return columns[column][row];
    }

    @Override
    public long entries() {
        return (long) rows * columns.length;
    }

    @Override
    public long bytes() {
        return Double.BYTES * entries();
    }

    @Override
    public double[] column(int column) {
        return columns[column];
    }

    @Override
    public void forEach(Visitor visitor) {
        for (int column = 0; column < columns.length; column++) {
            for (int row = 0; row < rows; row++) {
                visitor.visit(row, column, columns[column][row]);
            }
        }
    }

    @Override
    public DenseMatrix select(int... chosen) {
        double[][] selected = new double[chosen.length][];
        Arrays.setAll(selected, place -> columns[chosen[place]]);
        return new DenseMatrix(rows, selected);
    }

    @Override
    public DenseMatrix transposed() {
        int stripe = 32;
        double[][] turned = new double[rows][columns.length];
        for (int top = 0; top < rows; top += stripe) {
            for (int column = 0; column < columns.length; column++) {
                for (int row = top; row < Math.min(rows, top + stripe); row++) {
                    turned[row][column] = columns[column][row];
                }
            }
        }
        return new DenseMatrix(columns.length, turned);
    }

    @Override
    public DenseMatrix toDense() {
        return this;
    }

    private static int commonLength(double[][] arrays) {
        for (int index = 1; index < arrays.length; index++) {
            if (arrays[index].length != arrays[0].length) {
                throw new BadInputException("A matrix must be rectangular, but array " + (index + 1) + " has "
                        + arrays[index].length + " entries and the first has " + arrays[0].length + ".");
            }
        }
        return arrays.length == 0 ? 0 : arrays[0].length;
    }
}
