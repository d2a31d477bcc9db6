package dev.facet.formats.load;

import dev.facet.core.kernel.Vectors;
import dev.facet.formats.source.Cells;
import dev.facet.formats.source.ReadOptions;
import dev.facet.formats.table.Table;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Turns a table that has its samples in columns, as gene tables do. Its header then names the rows. */
final class Transposition {
    private Transposition() {}

    static Table of(Table table, ReadOptions options) {
        int[] ignored = Selection.ignoredByName(table, options);
        int[] kept =
                Vectors.where(table.columns(), column -> Arrays.stream(ignored).noneMatch(other -> other == column));
        int[] words = describing(table, kept);
        int[] samples = Arrays.stream(kept)
                .filter(column -> Arrays.binarySearch(words, column) < 0)
                .toArray();
        if (samples.length == 0) {
            throw table.refusal("no column is left for the samples. Check the delimiter, and --transpose.");
        }
        boolean indexed = table.rowNames().isPresent() && !table.isIndex(0);
        int[] unused = IntStream.concat(
                        Arrays.stream(ignored), Arrays.stream(words).skip(indexed ? 0 : 1))
                .toArray();
        Table turned = table.transposed(
                samples,
                indexed ? table.rowNames().orElseThrow() : words.length > 0 ? table.texts(words[0]) : List.of());
        turned.notes.addAll(table.notes);
        turned.missingCodes = table.missingCodes;
        turned.notes.add("transposed"
                + (unused.length == 0
                        ? ""
                        : ", without "
                                + Cells.some(Arrays.stream(unused)
                                        .mapToObj(table::name)
                                        .toList())));
        return turned;
    }

    /** Some columns of a table of one row. A word before numbers is the row's own name. */
    static Table ofRow(Table table, int[] columns) {
        boolean named = columns.length > 1
                && table.isText(columns[0])
                && (!table.isText(columns[1]) || Cells.isIdHeading(table.name(columns[0])));
        return table.transposed(Arrays.copyOfRange(columns, named ? 1 : 0, columns.length), List.of());
    }

    /** The columns that describe the rows, and are no samples. Where most hold text, it is the rows that do. */
    private static int[] describing(Table table, int[] columns) {
        int[] words = Arrays.stream(columns)
                .filter(column -> table.isIndex(column)
                        || table.isText(column)
                        || (column == 0 && table.hasHeader() && RowNames.isId(table, column)))
                .toArray();
        boolean mostlyText = 2 * words.length > columns.length && words.length > 2;
        return mostlyText ? Arrays.copyOf(words, table.rowNames().isPresent() && !table.isIndex(0) ? 0 : 1) : words;
    }
}
