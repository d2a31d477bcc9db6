package dev.facet.formats.load;

import dev.facet.core.kernel.Vectors;
import dev.facet.formats.source.ReadOptions;
import dev.facet.formats.table.Column;
import dev.facet.formats.table.ColumnTable;
import dev.facet.formats.table.Table;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * A further file's one column of values, and the names beside it.
 *
 * @param values a table of that column alone
 */
record VectorFile(Table values, List<RowNames> names) {
    /** The values stand in a column or in a row. Headings that are known from the main file mark columns of names, and so do known names. */
    static VectorFile read(
            String location,
            ReadOptions options,
            Optional<String> wanted,
            Predicate<String> isKnown,
            Predicate<String> isName) {
        Table table = Tables.read(location, options);
        if (!table.hasHeader()
                && table.rows() == 2
                && table.columns() > 1
                && options.peek("header").isEmpty()
                && IntStream.range(0, table.columns())
                        .allMatch(column -> isName.test(table.texts(column).get(0)))) {
            return read(location, options.with("header", "yes"), wanted, isKnown, isName);
        }
        if (table.columns() == 1 && wanted.isEmpty()) {
            return new VectorFile(
                    table, RowNames.in(new Selection(table, options.without("ignore")), new int[0], isKnown));
        }
        Selection selection = new Selection(table, options.with(ReadOptions.SEVERAL_FILES, ""));
        int[] rest = selection.rest();
        if (table.rows() == 1 && wanted.isEmpty() && (rest.length > 2 || !table.isText(rest[0]))) {
            Table turned = Transposition.ofRow(table, rest);
            return new VectorFile(
                    turned, RowNames.in(new Selection(turned, options.without("ignore")), new int[0], isKnown));
        }
        List<RowNames> names = namesIn(selection, isKnown, isName);
        int column = wanted.map(name -> table.find(name, "--target")).orElseGet(() -> valuesIn(selection, names));
        names.removeIf(each -> each.columns().contains(column));
        Column values = table.isLabelled(column) || !table.isText(column)
                ? Column.of(table.name(column), table.numbers(column).column(0))
                : Column.of(table.name(column), table.texts(column));
        Table only = new ColumnTable(table.source, List.of(values), table::place);
        only.notes.addAll(table.notes);
        only.order = table.order;
        return new VectorFile(only, names);
    }

    /** The names that were not to be ignored. */
    Optional<List<String>> firstNames() {
        return names.stream().filter(each -> !each.tentative()).findFirst().map(RowNames::cells);
    }

    /** Before the values stands a name, if it is text, counts the rows, is called so, or is mostly the main file's names. */
    private static List<RowNames> namesIn(Selection selection, Predicate<String> isKnown, Predicate<String> isName) {
        Table table = selection.table;
        List<RowNames> names = RowNames.in(selection, Vectors.range(table.columns()), isKnown);
        int[] rest = selection.rest();
        int first = rest[0];
        if (rest.length == 2
                && names.stream()
                        .noneMatch(each ->
                                each.columns().contains(first) || each.columns().contains(rest[1]))
                && (table.isText(first)
                        || table.name(first).equals("name")
                        || isNumbering(table.texts(first))
                        || 2
                                        * table.texts(first).stream()
                                                .distinct()
                                                .filter(isName)
                                                .count()
                                > table.rows())) {
            names.add(new RowNames(
                    table.hasHeader() ? table.name(first) : "", table.texts(first), List.of(first), false));
        }
        return names;
    }

    private static int valuesIn(Selection selection, List<RowNames> names) {
        Table table = selection.table;
        int[] rest = selection.rest();
        int[] values = Arrays.stream(rest)
                .filter(column ->
                        names.stream().noneMatch(each -> each.columns().contains(column)))
                .toArray();
        if (values.length > 1) {
            throw table.refusal("one column of values is wanted, and it has " + values.length
                    + ". Leave out the others, as with "
                    + new ColumnFaults(table, selection.options).ignoring(Arrays.copyOf(values, values.length - 1))
                    + ". " + table.listing());
        }
        return values.length == 1 ? values[0] : rest[rest.length - 1];
    }

    /** Whether the cells are the whole numbers from 0 or 1 on, in any order. */
    private static boolean isNumbering(List<String> cells) {
        Set<String> all = Set.copyOf(cells);
        int first = all.contains("0") ? 0 : 1;
        return cells.size() > 2
                && IntStream.range(first, first + cells.size())
                        .mapToObj(Integer::toString)
                        .allMatch(all::contains);
    }
}
