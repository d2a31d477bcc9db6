package dev.facet.formats.load;

import dev.facet.core.BadInputException;
import dev.facet.core.Dataset;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.Matrix;
import dev.facet.formats.source.Cells;
import dev.facet.formats.source.ReadOptions;
import dev.facet.formats.table.MatrixTable;
import dev.facet.formats.table.Table;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Turns a table into each of the simpler layouts. */
public final class Loaders {
    private Loaders() {}

    public static Loaded rows(Selection selection) {
        Optional<List<String>> names = selection.takeRowNames();
        int[] columns = selection.rest();
        Dataset data = selection.named(Dataset.EMPTY.with("data", selection.numbers(columns)), "columns", columns);
        data = names.isPresent() ? data.with("rows", names.get()) : data;
        return Loaded.of(
                selection.withoutDropped(data, "rows"), selection.table, selection.size(columns.length, "column"));
    }

    /** A matrix whose rows and columns stand for the same things. */
    public static Loaded square(Selection selection, String name, String list) {
        Table table = selection.table;
        Optional<List<String>> rowNames = selection.takeRowNames();
        int[] columns = selection.rest();
        Matrix matrix = new Selection(table, ReadOptions.of(Map.of())).numbers(columns);
        if (matrix.rows() != columns.length) {
            throw table.refusal("the matrix must be square, but it has " + matrix.rows() + " rows and " + columns.length
                    + " columns.");
        }
        Dataset data = selection.named(Dataset.EMPTY.with(name, matrix), list, columns);
        if (rowNames.isPresent() && !table.hasHeader()) {
            data = data.with(list, rowNames.get());
        } else if (rowNames.isPresent()
                && !rowNames.get().equals(data.text(list))
                && Set.copyOf(rowNames.get()).equals(Set.copyOf(data.text(list)))) {
            throw table.refusal("the rows are in another order than the columns. Sort both alike.");
        }
        return Loaded.of(data, table, "a matrix of " + columns.length + " x " + columns.length);
    }

    /** Adds the vectors that options name, each under its option's name. */
    public static Loaded withVectors(Loaded loaded, ReadOptions options, String... names) {
        Dataset data = loaded.data();
        for (String name : names) {
            if (options.get(name).isPresent()) {
                Table table = vector(options.get(name).get(), options.forSideFile());
                data = data.with(
                        name,
                        inOrderOf(
                                loaded.data(),
                                table,
                                name.equals("blocks") && table.isText(0)
                                        ? numbered(table.texts(0))
                                        : strictNumbers(table)));
            }
        }
        return new Loaded(data, loaded.summary());
    }

    /** A file of one column or one row; a column of names may stand before the values. */
    public static Table vector(String location, ReadOptions options) {
        Table table = Tables.read(location, options);
        if (table.columns() == 1) {
            return table;
        }
        if (table.rows() == 1 && !table.isText(0)) {
            return new MatrixTable(
                            table.source,
                            table.numbers(Vectors.range(table.columns())).transposed(),
                            row -> "value " + (row + 1))
                    .withRowNames(
                            table.hasHeader()
                                    ? IntStream.range(0, table.columns())
                                            .mapToObj(table::name)
                                            .toList()
                                    : List.of());
        }
        if (table.columns() == 2 && (table.isText(0) || table.name(0).equals("name"))) {
            return table.withFirstAsIndex();
        }
        throw table.refusal("one column of values is wanted, and it has " + table.columns() + ".");
    }

    public static double[] strictNumbers(Table table) {
        return new Selection(table, ReadOptions.of(Map.of())).numbers(0).column(0);
    }

    public static Loaded panel(Selection selection) {
        Table table = selection.table;
        int unit = selection.take("unit", "the units");
        int time = selection.take("time", "the periods");
        int outcome = selection.take("outcome", "the outcome");
        List<String> units = table.texts(unit);
        List<String> periods = table.texts(time);
        for (int row = 0; row < table.rows(); row++) {
            if (units.get(row).isEmpty() || periods.get(row).isEmpty()) {
                throw table.refusal(
                        row,
                        units.get(row).isEmpty() ? unit : time,
                        "the cell is empty. Fill it in, or remove the row.");
            }
        }
        Map<String, String> parameters = new HashMap<>();
        if (table.isText(time)) {
            Dates dates = new Dates(periods);
            boolean dayFirst =
                    dates.isDayFirst(selection.options, false, (row, reason) -> table.refusal(row, time, reason));
            periods = dates.iso(dayFirst);
            selection
                    .options
                    .get("start")
                    .ifPresent(start -> parameters.put(
                            "start",
                            Dates.iso(start, dayFirst)
                                    .orElseThrow(
                                            () -> new BadInputException("--start must be a date like the periods, not "
                                                    + Cells.quote(start) + "."))));
        } else {
            periods = Arrays.stream(new Selection(table, ReadOptions.of(Map.of()))
                            .numbers(time)
                            .column(0))
                    .mapToObj(Cells::name)
                    .toList();
        }
        Matrix outcomes = selection.numbers(outcome);
        dropIncompleteUnits(selection, units, periods);
        Dataset data = selection.withoutDropped(
                Dataset.EMPTY.with("outcome", outcomes).with("units", units).with("periods", periods),
                "units",
                "periods");
        return new Loaded(
                data,
                Loaded.of(
                                data,
                                table,
                                selection.size(Set.copyOf(data.text("units")).size(), "unit") + ", outcome "
                                        + Cells.quote(table.name(outcome)))
                        .summary(),
                parameters);
    }

    /** A panel must be balanced, so dropping a row means dropping its unit. */
    private static void dropIncompleteUnits(Selection selection, List<String> units, List<String> periods) {
        int[] kept = selection.keptRows();
        long periodCount = Arrays.stream(kept).mapToObj(periods::get).distinct().count();
        Map<String, Long> counts = Arrays.stream(kept)
                .mapToObj(units::get)
                .collect(Collectors.groupingBy(unit -> unit, Collectors.counting()));
        Set<String> left = new LinkedHashSet<>();
        for (int row = 0; row < units.size(); row++) {
            if (counts.getOrDefault(units.get(row), 0L) < periodCount && selection.drops(row)) {
                left.add(units.get(row));
            }
        }
        if (!left.isEmpty()) {
            selection.table.notes.add("left out the incomplete units " + String.join(", ", left));
        }
    }

    /** Values that come with the variables' own names are matched by them. */
    private static double[] inOrderOf(Dataset data, Table table, double[] values) {
        List<String> wanted = data.texts().getOrDefault("columns", List.of()).stream()
                .map(Table::folded)
                .toList();
        List<String> given =
                table.rowNames().orElse(List.of()).stream().map(Table::folded).toList();
        if (wanted.isEmpty() || given.stream().noneMatch(Set.copyOf(wanted)::contains)) {
            return values;
        }
        if (given.size() != wanted.size() || !Set.copyOf(given).equals(Set.copyOf(wanted))) {
            throw table.refusal("its names are not those of the matrix's columns. Give each column exactly one value.");
        }
        return wanted.stream().mapToDouble(name -> values[given.indexOf(name)]).toArray();
    }

    private static double[] numbered(List<String> labels) {
        Map<String, Integer> numbers = new HashMap<>();
        return labels.stream()
                .mapToDouble(label -> numbers.computeIfAbsent(label, unknown -> numbers.size()))
                .toArray();
    }
}
