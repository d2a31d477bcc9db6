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
    private final int[] places;

    public ChosenRows(Table table, int[] places) {
        super(table.source);
        this.table = table;
        this.places = places;
        notes.addAll(table.notes);
        rowHeading = table.rowHeading;
        IntStream.range(0, places.length)
                .filter(row -> places[row] >= 0 && table.badRows.get(places[row]))
                .forEach(badRows::set);
    }

    @Override
    public int rows() {
        return places.length;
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
                .map(values -> Vectors.of(places.length, row -> places[row] < 0 ? Double.NaN : values[places[row]]))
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
        return places[row] < 0 ? "a row that it lacks" : table.place(places[row]);
    }

    @Override
    public String shown(int row, int column) {
        return places[row] < 0 ? "" : table.shown(places[row], column);
    }

    @Override
    public void blank(MissingCodes codes) {
        table.blank(codes);
    }

    private List<String> chosen(List<String> cells) {
        return Arrays.stream(places)
                .mapToObj(row -> row < 0 ? "" : cells.get(row))
                .toList();
    }
}
