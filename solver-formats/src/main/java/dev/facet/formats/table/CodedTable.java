package dev.facet.formats.table;

import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;
import dev.facet.formats.source.Cells;
import dev.facet.formats.source.MissingCodes;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A matrix, dense or sparse, some of whose columns hold places in lists of words. */
public final class CodedTable extends Table {
    private final MatrixTable cells;
    private final Map<Integer, List<String>> levels;

    /** The levels are by column. */
    public CodedTable(MatrixTable cells, Map<Integer, List<String>> levels) {
        super(cells.source);
        this.cells = cells;
        this.levels = new HashMap<>(levels);
    }

    @Override
    public int rows() {
        return cells.rows();
    }

    @Override
    public int columns() {
        return cells.columns();
    }

    @Override
    public boolean hasHeader() {
        return cells.hasHeader();
    }

    @Override
    public String name(int column) {
        return cells.name(column);
    }

    @Override
    public String place(int row) {
        return cells.place(row);
    }

    @Override
    public boolean isText(int column) {
        return levels.containsKey(column);
    }

    @Override
    public boolean isLabelled(int column) {
        return isText(column) && levels.getOrDefault(column, List.of()).stream().noneMatch(Cells::isText);
    }

    @Override
    public List<String> texts(int column) {
        List<String> words = levels.get(column);
        return words == null
                ? cells.texts(column)
                : Arrays.stream(cells.numbers(column).column(0))
                        .mapToObj(place -> Double.isNaN(place) ? "" : words.get((int) place))
                        .toList();
    }

    @Override
    public String shown(int row, int column) {
        return texts(column).get(row);
    }

    @Override
    public Matrix numbers(int... columns) {
        return Arrays.stream(columns).noneMatch(this::isText)
                ? cells.numbers(columns)
                : DenseMatrix.ofColumns(
                        Arrays.stream(columns).mapToObj(this::numbersOf).toArray(double[][]::new));
    }

    @Override
    public void blank(MissingCodes codes) {
        cells.blank(codes, column -> !isText(column));
        levels.replaceAll((column, words) ->
                words.stream().map(word -> codes.take(word) ? "" : word).toList());
    }

    private double[] numbersOf(int column) {
        if (!isText(column)) {
            return cells.numbers(column).column(0);
        }
        List<String> words = texts(column);
        for (int row = 0; row < words.size(); row++) {
            if (Cells.isText(words.get(row))) {
                throw refusal(row, column, Cells.quote(words.get(row)) + " is not a finite number.");
            }
        }
        return words.stream().mapToDouble(word -> Cells.styled(word, false)).toArray();
    }
}
