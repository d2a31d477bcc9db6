package dev.facet.formats.load;

import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.Matrix;
import dev.facet.core.table.IsoDates;
import dev.facet.formats.source.Cells;
import dev.facet.formats.source.ReadOptions;
import dev.facet.formats.table.Column;
import dev.facet.formats.table.ColumnTable;
import dev.facet.formats.table.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A panel with one column a period, as the World Bank gives them, turned into a long one. */
final class WidePanel {
    private static final Pattern DECORATED = Pattern.compile("(?:X|Y|YR)?(\\d{4}\\S*)(?: \\[YR\\S+])?");
    private static final String PERIOD = "period";

    private final Table table;
    private final ReadOptions options;
    private final int[] periods;
    private final int[] labels;

    WidePanel(Selection selection) {
        table = selection.table;
        options = selection.options;
        periods = Arrays.stream(selection.all()).filter(this::isPeriod).toArray();
        labels = Arrays.stream(selection.all())
                .filter(column -> !isPeriod(column))
                .toArray();
    }

    boolean isWide() {
        return periods.length >= 3 && options.get("time").isEmpty();
    }

    /** With a column for each series that is wanted, and the options that name its columns. */
    Selection toLong(List<String> predictors) {
        String unit = options.get("unit")
                .map(name -> table.name(table.find(name, "--unit")))
                .orElse(labels.length > 0 ? table.name(unitColumn()) : "unit");
        List<String> unitOf = labels.length > 0
                ? table.texts(table.find(unit, "--unit"))
                : table.rowNames()
                        .orElseThrow(() -> table.refusal("a wide panel needs a column of the units. Add one."));
        List<String> units = unitOf.stream().distinct().toList();
        Matrix values = new Selection(table, options.without("ignore")).withHoles(table, periods);
        String outcome = options.get("outcome").orElse("value");
        int[] outcomeRows =
                rowsOf(outcome, unitOf, units, options.get("outcome").isPresent() && units.size() < unitOf.size());
        int[] filled = Vectors.where(
                periods.length,
                period ->
                        Arrays.stream(outcomeRows).anyMatch(row -> row >= 0 && !Double.isNaN(values.get(row, period))));
        if (filled.length == 0) {
            throw table.refusal("the outcome has no value in any period.");
        }
        int count = filled.length;
        List<Column> columns = new ArrayList<>(List.of(
                new Column(
                        List.of(unit),
                        null,
                        IntStream.range(0, units.size() * count)
                                .mapToObj(cell -> units.get(cell / count))
                                .toList(),
                        false),
                Column.of(
                        PERIOD,
                        IntStream.range(0, units.size() * count)
                                .mapToObj(cell -> periodOf(periods[filled[cell % count]]))
                                .toList())));
        Stream.concat(Stream.of(outcome), predictors.stream()).distinct().forEach(series -> {
            int[] rows = series.equals(outcome) ? outcomeRows : rowsOf(series, unitOf, units, true);
            columns.add(Column.of(
                    series,
                    Vectors.of(
                            units.size() * count,
                            cell -> rows[cell / count] < 0
                                    ? Double.NaN
                                    : values.get(rows[cell / count], filled[cell % count]))));
        });
        Table reshaped = new ColumnTable(
                table.source,
                columns,
                cell -> Cells.quote(units.get(cell / count)) + " in " + periodOf(periods[filled[cell % count]]));
        reshaped.notes.addAll(table.notes);
        reshaped.notes.add("a wide panel of " + Cells.count(count, "period")
                + (count < periods.length ? ", less " + (periods.length - count) + " without any value" : ""));
        return new Selection(
                reshaped,
                options.without("ignore")
                        .with("unit", unit)
                        .with("time", PERIOD)
                        .with("outcome", outcome));
    }

    /** Each unit's row of a series, or -1. A series is named by any of its cells, such as its name or its code. */
    private int[] rowsOf(String series, List<String> unitOf, List<String> units, boolean byName) {
        BitSet matching = new BitSet();
        for (int column : labels) {
            List<String> cells = table.texts(column);
            IntStream.range(0, cells.size())
                    .filter(row -> !byName || Table.folded(cells.get(row)).equals(Table.folded(series)))
                    .forEach(matching::set);
        }
        matching.set(0, labels.length == 0 ? table.rows() : 0);
        Map<String, Integer> rows = new HashMap<>();
        if (matching.isEmpty() || matching.stream().anyMatch(row -> rows.put(unitOf.get(row), row) != null)) {
            List<String> choices = seriesBeside(unitOf);
            throw table.refusal((matching.isEmpty()
                            ? "there is no series " + Cells.quote(series) + "."
                            : "a unit has several rows.")
                    + (choices.isEmpty()
                            ? " Keep one row for each unit and series."
                            : " Name one, as in --outcome '" + choices.get(0) + "'. The series are "
                                    + Cells.some(choices) + "."));
        }
        return units.stream().mapToInt(unit -> rows.getOrDefault(unit, -1)).toArray();
    }

    /** The values of the last column that tells a unit's rows apart: the codes, where there are names and codes. */
    private List<String> seriesBeside(List<String> unitOf) {
        return Arrays.stream(labels)
                .mapToObj(table::texts)
                .filter(cells -> IntStream.range(0, cells.size())
                                .mapToObj(row -> List.of(unitOf.get(row), cells.get(row)))
                                .distinct()
                                .count()
                        == cells.size())
                .filter(cells -> Set.copyOf(cells).size() < cells.size())
                .reduce((first, second) -> second)
                .map(cells -> cells.stream().distinct().toList())
                .orElse(List.of());
    }

    /** The one that holds the treated unit, or else the first. */
    private int unitColumn() {
        String treated = options.get("treated")
                .flatMap(names -> names.lines().findFirst())
                .orElse("")
                .strip();
        return Arrays.stream(labels)
                .filter(column -> table.texts(column).stream().anyMatch(treated::equalsIgnoreCase))
                .findFirst()
                .orElse(labels[0]);
    }

    private boolean isPeriod(int column) {
        return table.hasHeader() && !table.isText(column) && IsoDates.isDate(periodOf(column));
    }

    private String periodOf(int column) {
        Matcher decorated = DECORATED.matcher(table.name(column));
        return decorated.matches() ? decorated.group(1) : table.name(column);
    }
}
