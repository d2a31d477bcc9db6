package dev.facet.formats.load;

import dev.facet.core.BadInputException;
import dev.facet.core.kernel.Vectors;
import dev.facet.formats.source.Cells;
import dev.facet.formats.source.ReadOptions;
import dev.facet.formats.table.Table;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Names by which a table's rows may be joined.
 *
 * @param heading empty for an index that has none
 * @param columns those that hold the names; none where the table keeps them apart
 * @param tentative whether they may well be data, or were to be ignored, so that they count only if they meet
 */
record RowNames(String heading, List<String> cells, List<Integer> columns, boolean tentative) {
    /** Text with a value of its own in this fraction of the rows names them. */
    private static final double NEARLY_ALL = 0.9;

    /** The index, and the columns among those given that may name the rows. The other table's headings hint at some. */
    static List<RowNames> in(Selection selection, int[] candidates, Predicate<String> isKnown) {
        Table table = selection.table;
        List<RowNames> all = new ArrayList<>();
        table.rowNames()
                .filter(unused -> !table.isIndex(0))
                .ifPresent(cells -> all.add(new RowNames(table.rowHeading, cells, List.of(), false)));
        for (int column : candidates) {
            String heading = table.hasHeader() && !table.name(column).matches("level_\\d+") ? table.name(column) : "";
            boolean shared = !heading.isEmpty() && isKnown.test(heading);
            boolean words = table.isText(column) && !table.isLabelled(column);
            boolean sure =
                    table.isIndex(column) || (words ? isNearlyDistinct(table.texts(column)) : isId(table, column));
            if (sure || (shared && (words || isWhole(table.texts(column))))) {
                all.add(new RowNames(
                        heading, table.texts(column), List.of(column), !sure || selection.isIgnored(column)));
            }
        }
        return all;
    }

    /** Whether a column of numbers identifies the rows, by its name and its values. */
    static boolean isId(Table table, int column) {
        return (Cells.isIdHeading(table.name(column)) || Dates.isHeading(table.name(column)))
                && isWhole(table.texts(column))
                && isNearlyDistinct(table.texts(column));
    }

    /** The names that several columns make together, such as a unit and a date. */
    static RowNames together(List<RowNames> parts) {
        return new RowNames(
                parts.stream().map(RowNames::heading).collect(Collectors.joining(", ")),
                IntStream.range(0, parts.get(0).cells.size())
                        .mapToObj(row ->
                                parts.stream().map(part -> part.cells.get(row)).collect(Collectors.joining(", ")))
                        .toList(),
                parts.stream().flatMap(part -> part.columns.stream()).toList(),
                parts.stream().allMatch(RowNames::tentative));
    }

    /** Whether they are the row numbers that pandas and R write where there are no names. */
    boolean onlyCount() {
        return heading.isEmpty()
                && cells.get(0).matches("[01]")
                && IntStream.range(0, cells.size())
                        .allMatch(row -> cells.get(row).equals(Integer.toString(row + Integer.parseInt(cells.get(0)))));
    }

    boolean areDistinct() {
        return Set.copyOf(cells).size() == cells.size();
    }

    /** The same names in one spelling: dates in ISO 8601, numbers by their value, and words in lower case. */
    RowNames normalised(ReadOptions options, String source) {
        Dates dates = new Dates(cells);
        List<String> plain = dates.areAll()
                ? dates.iso(dates.isDayFirst(
                        options, false, (row, reason) -> new BadInputException(source + ": " + reason)))
                : cells.stream()
                        .map(cell -> cell.matches("[+-]?\\d{1,15}(\\.\\d*)?")
                                ? Cells.name(Cells.fortran(cell))
                                : Table.folded(cell))
                        .toList();
        return new RowNames(heading, plain, columns, tentative);
    }

    /** For each of the wanted names, its first row among these, or -1. An empty cell names nothing. */
    int[] placesOf(RowNames wanted) {
        if (cells.equals(wanted.cells)) {
            return Vectors.range(cells.size());
        }
        Map<String, Integer> places = new HashMap<>();
        IntStream.range(0, cells.size())
                .filter(row -> !cells.get(row).isEmpty())
                .forEach(row -> places.putIfAbsent(cells.get(row), row));
        return wanted.cells.stream()
                .mapToInt(name -> places.getOrDefault(name, -1))
                .toArray();
    }

    private static boolean isNearlyDistinct(List<String> cells) {
        return Set.copyOf(cells).size() >= NEARLY_ALL * cells.size();
    }

    private static boolean isWhole(List<String> cells) {
        return cells.stream().allMatch(cell -> !cell.isEmpty() && cell.chars().allMatch(Character::isDigit));
    }
}
