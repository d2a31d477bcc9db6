package dev.facet.formats.load;

import dev.facet.core.kernel.Vectors;
import dev.facet.formats.source.Cells;
import dev.facet.formats.table.Table;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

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
            if (sure || (shared && (words || Cells.isIdHeading(heading) || areCodes(table.texts(column))))) {
                all.add(new RowNames(
                        heading, table.spellings(column), List.of(column), !sure || selection.isIgnored(column)));
            }
        }
        return all;
    }

    /** The names, and the row numbers of a table that only implies them, if the other file has an index of such numbers. */
    static List<RowNames> withNumbers(List<RowNames> given, Table.Order order, int rows, List<RowNames> others) {
        if (order != Table.Order.NUMBERED
                || others.stream().noneMatch(each -> each.heading.isEmpty() && Cells.areWhole(each.cells))) {
            return given;
        }
        List<String> numbers =
                IntStream.range(0, rows).mapToObj(Integer::toString).toList();
        return Stream.concat(given.stream(), Stream.of(new RowNames("", numbers, List.of(), false)))
                .toList();
    }

    /** Whether a column of numbers identifies the rows, by its name and its values. */
    static boolean isId(Table table, int column) {
        return (Cells.isIdHeading(table.name(column)) || Dates.isHeading(table.name(column)))
                && Cells.areWhole(table.texts(column))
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

    /** Whether they are numbers that may as well be a feature which both files have, such as an age. */
    boolean mayBeData() {
        return tentative && !Cells.isIdHeading(heading) && !Dates.isHeading(heading) && Cells.areWhole(cells);
    }

    RowNames withCells(List<String> spelt) {
        return new RowNames(heading, spelt, columns, tentative);
    }

    RowNames map(UnaryOperator<String> spelling) {
        return withCells(cells.stream().map(spelling).toList());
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

    private static boolean areCodes(List<String> cells) {
        return cells.stream().allMatch(cell -> Cells.areWhole(List.of(cell)) || Cells.isText(cell));
    }
}
