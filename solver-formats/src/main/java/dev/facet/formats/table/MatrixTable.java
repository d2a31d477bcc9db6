package dev.facet.formats.table;

import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;
import dev.facet.formats.source.Cells;
import dev.facet.formats.source.Source;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** A table that was a matrix in its file: all numbers, and no names. */
public final class MatrixTable extends Table {
    private final Matrix matrix;
    private final IntFunction<String> places;
    private @Nullable Table labels;
    private List<String> rowNames = List.of();

    public MatrixTable(Source source, Matrix matrix) {
        this(source.name, matrix, row -> "row " + (row + 1));
    }

    public MatrixTable(String source, Matrix matrix, IntFunction<String> places) {
        super(source);
        this.matrix = matrix;
        this.places = places;
        if (matrix.rows() == 0 || matrix.columns() == 0) {
            throw refusal("there is no data in it.");
        }
    }

    public MatrixTable withLabels(double[] values) {
        labels = new MatrixTable(source, DenseMatrix.ofColumns(values), places);
        return this;
    }

    public MatrixTable withRowNames(List<String> names) {
        rowNames = names;
        return this;
    }

    @Override
    public Optional<List<String>> rowNames() {
        return rowNames.isEmpty() ? Optional.empty() : Optional.of(rowNames);
    }

    @Override
    public int rows() {
        return matrix.rows();
    }

    @Override
    public int columns() {
        return matrix.columns();
    }

    @Override
    public boolean hasHeader() {
        return false;
    }

    @Override
    public String name(int column) {
        return Integer.toString(column + 1);
    }

    @Override
    public Matrix numbers(int... columns) {
        return columns.length == columns() && Arrays.equals(columns, Vectors.range(columns()))
                ? matrix
                : matrix.select(columns);
    }

    @Override
    public List<String> texts(int column) {
        return Arrays.stream(matrix.column(column))
                .mapToObj(value -> Double.isFinite(value) ? Cells.name(value) : "")
                .toList();
    }

    @Override
    public boolean isText(int column) {
        return false;
    }

    @Override
    public String place(int row) {
        return places.apply(row);
    }

    @Override
    public Optional<Table> labels() {
        return Optional.ofNullable(labels);
    }
}
