package dev.facet.formats.table;

import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;
import dev.facet.formats.source.MissingCodes;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Some rows of a table, in any order. The place -1 stands for a row in which every cell is missing. */
public final class ChosenRows extends Table {
    private final Table table;
    private final int[] order;

    public ChosenRows(Table table, int[] order) {
        super(table.source);
        this.table = table;
        this.order = order;
        notes.addAll(table.notes);
        rowHeading = table.rowHeading;
        IntStream.range(0, order.length)
                .filter(row -> order[row] >= 0 && table.badRows.get(order[row]))
                .forEach(badRows::set);
    }

    @Override
    public int rows() {
        return order.length;
    }

    @Override
    public int columns() {
        return table.columns();
    }

    @Override
    public boolean hasHeader() {
        return table.hasHeader();
    }

    @Override
    public String name(int column) {
        return table.name(column);
    }

    @Override
    public boolean isIndex(int column) {
        return table.isIndex(column);
    }

    @Override
    public boolean isLabelled(int column) {
        return table.isLabelled(column);
    }

    @Override
    public boolean isText(int column) {
        return table.isText(column);
    }

    @Override
    public Matrix numbers(int... columns) {
        Matrix all = table.numbers(columns);
        return DenseMatrix.ofColumns(IntStream.range(0, columns.length)
                .mapToObj(all::column)
                .map(values -> Vectors.of(order.length, row -> order[row] < 0 ? Double.NaN : values[order[row]]))
                .toArray(double[][]::new));
    }

    @Override
    public List<String> texts(int column) {
        return chosen(table.texts(column));
    }

    @Override
    public Optional<List<String>> rowNames() {
        return table.rowNames().map(this::chosen);
    }

    @Override
    public String place(int row) {
        return order[row] < 0 ? "a row that it lacks" : table.place(order[row]);
    }

    @Override
    public String shown(int row, int column) {
        return order[row] < 0 ? "" : table.shown(order[row], column);
    }

    @Override
    public void blank(MissingCodes codes) {
        table.blank(codes);
    }

    private List<String> chosen(List<String> cells) {
        return Arrays.stream(order)
                .mapToObj(row -> row < 0 ? "" : cells.get(row))
                .toList();
    }
}
