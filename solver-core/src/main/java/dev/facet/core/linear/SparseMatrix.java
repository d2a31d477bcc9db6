package dev.facet.core.linear;

import dev.facet.core.BadInputException;
import java.util.Arrays;
import org.ejml.data.DMatrixSparseCSC;

/** Compressed sparse columns. Within a column the rows rise strictly. */
public final class SparseMatrix implements Matrix {
    private final int rows;
    private final int[] starts;
    private final int[] rowIndices;
    private final double[] values;

    private SparseMatrix(int rows, int[] starts, int[] rowIndices, double[] values) {
        this.rows = rows;
        this.starts = starts;
        this.rowIndices = rowIndices;
        this.values = values;
    }

    /** Checks the arrays and wraps them. Column j has the entries from {@code starts[j]} up to {@code starts[j + 1]}. */
    public static SparseMatrix ofColumns(int rows, int[] starts, int[] rowIndices, double[] values) {
        if (rows < 0
                || starts.length == 0
                || starts[0] != 0
                || starts[starts.length - 1] != values.length
                || rowIndices.length != values.length) {
            throw new BadInputException("A sparse matrix needs one row index for each value, and column starts that"
                    + " run from 0 to the number of values.");
        }
        for (int column = 0; column + 1 < starts.length; column++) {
            if (starts[column + 1] < starts[column] || starts[column + 1] > values.length) {
                throw new BadInputException(
                        "The column starts of a sparse matrix must not fall, but do near column " + (column + 1) + ".");
            }
            for (int entry = starts[column], previous = -1;
                    entry < starts[column + 1];
                    previous = rowIndices[entry++]) {
                if (rowIndices[entry] <= previous || rowIndices[entry] >= rows) {
                    throw new BadInputException("In column " + (column + 1)
                            + " of a sparse matrix, the row indices must" + " rise strictly from 0 to below " + rows
                            + "; " + rowIndices[entry] + " does not.");
                }
            }
        }
        return new SparseMatrix(rows, starts, rowIndices, values);
    }

    /** Copies an EJML matrix. */
    public static SparseMatrix of(DMatrixSparseCSC matrix) {
        Builder builder = new Builder();
        for (int column = 0; column < matrix.numCols; column++) {
            for (int entry = matrix.col_idx[column]; entry < matrix.col_idx[column + 1]; entry++) {
                builder.add(matrix.nz_rows[entry], column, matrix.nz_values[entry]);
            }
        }
        return builder.build(matrix.numRows, matrix.numCols);
    }

    /** The non-zeros of any matrix. */
    public static SparseMatrix of(Matrix matrix) {
        Builder builder = new Builder();
        matrix.forEach((row, column, value) -> {
            if (value != 0) {
                builder.add(row, column, value);
            }
        });
        return builder.build(matrix.rows(), matrix.columns());
    }

    /** The matrix's own array: do not change it. */
    public int[] starts() {
        return starts;
    }

    /** The matrix's own array: do not change it. */
    public int[] rowIndices() {
        return rowIndices;
    }

    /** The matrix's own array: do not change it. */
    public double[] values() {
        return values;
    }

    /** The same pattern with other values. */
    public SparseMatrix withValues(double[] others) {
        if (others.length != values.length) {
            throw new BadInputException("The pattern has " + values.length + " entries, not " + others.length + ".");
        }
        return new SparseMatrix(rows, starts, rowIndices, others);
    }

    @Override
    public int rows() {
        return rows;
    }

    @Override
    public int columns() {
        return starts.length - 1;
    }

    @Override
    public double get(int row, int column) {
        int entry = Arrays.binarySearch(rowIndices, starts[column], starts[column + 1], row);
        return entry < 0 ? 0 : values[entry];
    }

    @Override
    public long entries() {
        return values.length;
    }

    @Override
    public long bytes() {
        return (Double.BYTES + Integer.BYTES) * entries() + (long) Integer.BYTES * starts.length;
    }

    @Override
    public double[] column(int column) {
        double[] dense = new double[rows];
        for (int entry = starts[column]; entry < starts[column + 1]; entry++) {
            dense[rowIndices[entry]] = values[entry];
        }
        return dense;
    }

    @Override
    public void forEach(Visitor visitor) {
        for (int column = 0; column < columns(); column++) {
            for (int entry = starts[column]; entry < starts[column + 1]; entry++) {
                visitor.visit(rowIndices[entry], column, values[entry]);
            }
        }
    }

    @Override
    public SparseMatrix select(int... columns) {
        int[] newStarts = new int[columns.length + 1];
        for (int place = 0; place < columns.length; place++) {
            newStarts[place + 1] = newStarts[place] + starts[columns[place] + 1] - starts[columns[place]];
        }
        int[] newRows = new int[newStarts[columns.length]];
        double[] newValues = new double[newRows.length];
        for (int place = 0; place < columns.length; place++) {
            int count = newStarts[place + 1] - newStarts[place];
            System.arraycopy(rowIndices, starts[columns[place]], newRows, newStarts[place], count);
            System.arraycopy(values, starts[columns[place]], newValues, newStarts[place], count);
        }
        return new SparseMatrix(rows, newStarts, newRows, newValues);
    }

    @Override
    public SparseMatrix transposed() {
        int[] newStarts = startsOf(rowIndices, rowIndices.length, rows);
        int[] next = newStarts.clone();
        int[] newRows = new int[values.length];
        double[] newValues = new double[values.length];
        for (int column = 0; column < columns(); column++) {
            for (int entry = starts[column]; entry < starts[column + 1]; entry++) {
                int place = next[rowIndices[entry]]++;
                newRows[place] = column;
                newValues[place] = values[entry];
            }
        }
        return new SparseMatrix(columns(), newStarts, newRows, newValues);
    }

    @Override
    public DenseMatrix toDense() {
        double[][] dense = new double[columns()][];
        Arrays.setAll(dense, this::column);
        return DenseMatrix.ofColumns(dense);
    }

    private static int[] startsOf(int[] keys, int count, int groups) {
        int[] starts = new int[groups + 1];
        for (int entry = 0; entry < count; entry++) {
            starts[keys[entry] + 1]++;
        }
        for (int group = 0; group < groups; group++) {
            starts[group + 1] += starts[group];
        }
        return starts;
    }

    /** Collects entries in any order. Entries at the same place are added up. */
    public static final class Builder {
        private int[] rows = new int[16];
        private int[] columns = new int[16];
        private double[] values = new double[16];
        private int count;

        public void add(int row, int column, double value) {
            if (count == values.length) {
                rows = Arrays.copyOf(rows, 2 * count);
                columns = Arrays.copyOf(columns, 2 * count);
                values = Arrays.copyOf(values, 2 * count);
            }
            rows[count] = row;
            columns[count] = column;
            values[count++] = value;
        }

        public SparseMatrix build(int rowCount, int columnCount) {
            for (int entry = 0; entry < count; entry++) {
                if (rows[entry] < 0 || rows[entry] >= rowCount || columns[entry] < 0 || columns[entry] >= columnCount) {
                    throw new BadInputException("The entry at row index " + rows[entry] + " and column index "
                            + columns[entry] + " lies outside a matrix of " + rowCount + " x " + columnCount + ".");
                }
            }
            int[] starts = startsOf(rows, count, rowCount);
            int[] next = starts.clone();
            int[] columnsByRow = new int[count];
            double[] valuesByRow = new double[count];
            for (int entry = 0; entry < count; entry++) {
                int place = next[rows[entry]]++;
                columnsByRow[place] = columns[entry];
                valuesByRow[place] = values[entry];
            }
            // Transposing sorts each column, which brings repeated places together.
            return merged(new SparseMatrix(columnCount, starts, columnsByRow, valuesByRow).transposed());
        }

        private static SparseMatrix merged(SparseMatrix matrix) {
            int[] starts = new int[matrix.starts.length];
            int kept = 0;
            for (int column = 0; column < matrix.columns(); column++) {
                for (int entry = matrix.starts[column]; entry < matrix.starts[column + 1]; entry++) {
                    if (kept > starts[column] && matrix.rowIndices[kept - 1] == matrix.rowIndices[entry]) {
                        matrix.values[kept - 1] += matrix.values[entry];
                    } else {
                        matrix.rowIndices[kept] = matrix.rowIndices[entry];
                        matrix.values[kept++] = matrix.values[entry];
                    }
                }
                starts[column + 1] = kept;
            }
            return new SparseMatrix(
                    matrix.rows, starts, Arrays.copyOf(matrix.rowIndices, kept), Arrays.copyOf(matrix.values, kept));
        }
    }
}
