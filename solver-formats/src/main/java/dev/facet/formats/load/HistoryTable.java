package dev.facet.formats.load;

import dev.facet.core.BadInputException;
import dev.facet.core.Dataset;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;
import dev.facet.core.table.IsoDates;
import dev.facet.formats.source.Cells;
import dev.facet.formats.source.ReadOptions;
import dev.facet.formats.table.Table;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** One table of prices or returns, in any of its shapes: an asset a column, fields over tickers, long, or one asset's quotes. */
final class HistoryTable {
    private static final Pattern SYMBOL =
            Pattern.compile("(?i)<?(symbol|ticker|tic|asset|stock|security|instrument|isin|permno|code|id|name)s?>?");

    private final Selection selection;
    private final Table table;
    private List<String> dates = List.of();
    private List<String> moments = List.of();
    private int dateColumn;
    private boolean isOneAsset;
    private boolean tookReturns;

    HistoryTable(Selection selection) {
        this.selection = selection;
        table = selection.table;
    }

    /** Whether the table that has been read held one asset's quotes. */
    boolean isOneAsset() {
        return isOneAsset;
    }

    boolean tookReturns() {
        return tookReturns;
    }

    History read() {
        takeDates();
        Optional<Integer> symbols = dates.isEmpty() ? Optional.empty() : symbolColumn();
        if (symbols.isPresent()) {
            return fromLong(selection.take(symbols.get()));
        }
        int[] rest = selection.rest();
        boolean stacked = Arrays.stream(rest).allMatch(column -> levels(column).size() == 2);
        // Joined names of one field are simply the assets' names.
        if (stacked
                && (table.heading(rest[0]).size() == 2
                        || Arrays.stream(rest)
                                        .mapToObj(column -> levels(column).get(0))
                                        .distinct()
                                        .count()
                                > 1)) {
            return fromStacked(rest);
        }
        int[] numeric = numeric();
        PriceFields fields = fields(numeric, Vectors.range(table.rows()), table::name);
        isOneAsset = selection.options.get("price").isPresent() || fields.areQuotes();
        if (isOneAsset) {
            return of(new int[] {choose(fields, numeric)}, table::name);
        }
        selection.named(Dataset.EMPTY, "columns", rest);
        return of(rest, table::name);
    }

    private List<String> levels(int column) {
        return table.heading(column).size() > 1 ? table.heading(column) : PriceFields.levelsIn(table.name(column));
    }

    private History of(int[] columns, IntFunction<String> names) {
        // Gaps in a history are usual, and the covariance copes with them, so they are not refused.
        // CRSP has a letter for each reason why a return is missing.
        boolean coded = columns.length == 1
                && table.name(columns[0]).equalsIgnoreCase("ret")
                && table.texts(columns[0]).stream()
                        .allMatch(cell -> cell.matches("[A-E]?") || !Double.isNaN(Cells.fortran(cell)));
        Matrix values = coded
                ? DenseMatrix.ofColumns(table.texts(columns[0]).stream()
                        .mapToDouble(Cells::fortran)
                        .toArray())
                : selection.withHoles(table, columns);
        return new History(
                Arrays.stream(columns).mapToObj(names).toList(),
                dates,
                moments,
                IntStream.range(0, columns.length).mapToObj(values::column).toList());
    }

    /** Either row of the header may hold the tickers. If neither holds fields, every column is an asset. */
    private History fromStacked(int[] columns) {
        for (int level = 0; level < 2; level++) {
            int fieldLevel = level;
            IntFunction<String> field = column -> levels(column).get(fieldLevel);
            IntFunction<String> ticker = column -> levels(column).get(1 - fieldLevel);
            int[] firsts = Arrays.stream(columns)
                    .filter(column -> ticker.apply(column).equals(ticker.apply(columns[0])))
                    .toArray();
            PriceFields fields = fields(firsts, Vectors.range(table.rows()), field);
            boolean named = selection
                    .options
                    .get("price")
                    .filter(name -> Arrays.stream(firsts)
                            .anyMatch(column -> field.apply(column).equalsIgnoreCase(name)))
                    .isPresent();
            if (named || fields.areQuotes() || (firsts.length == 1 && level == 0)) {
                int[] chosen = forEachTicker(
                        columns, field, ticker, field.apply(firsts[fields.choose(selection.options, table)]));
                isOneAsset = chosen.length == 1;
                return of(chosen, ticker);
            }
        }
        return of(columns, table::name);
    }

    private int[] forEachTicker(int[] columns, IntFunction<String> field, IntFunction<String> ticker, String wanted) {
        int[] chosen = Arrays.stream(columns)
                .filter(column -> field.apply(column).equals(wanted))
                .toArray();
        Set<String> lacking =
                Arrays.stream(columns).mapToObj(ticker).collect(Collectors.toCollection(LinkedHashSet::new));
        Arrays.stream(chosen).mapToObj(ticker).forEach(lacking::remove);
        if (!lacking.isEmpty()) {
            // yfinance leaves an empty Adj Close for a ticker that failed, and for no other.
            Optional<String> close = Arrays.stream(columns)
                    .mapToObj(field)
                    .filter(name -> name.equalsIgnoreCase("close") && !name.equals(wanted))
                    .findFirst();
            if (close.isEmpty() || selection.options.get("price").isPresent()) {
                throw table.refusal("there is no " + Cells.quote(wanted) + " for " + Cells.some(List.copyOf(lacking))
                        + ". Name a field that all have with --price.");
            }
            return forEachTicker(columns, field, ticker, close.get());
        }
        table.notes.add("took " + Cells.quote(wanted));
        return chosen;
    }

    private History fromLong(int symbolColumn) {
        List<String> symbols = table.requireFilled(table.texts(symbolColumn), symbolColumn);
        Map<String, List<Integer>> rowsOf = IntStream.range(0, table.rows())
                .boxed()
                .collect(Collectors.groupingBy(symbols::get, LinkedHashMap::new, Collectors.toList()));
        List<int[]> rows = rowsOf.values().stream()
                .map(own -> own.stream().mapToInt(Integer::intValue).toArray())
                .toList();
        int[] numeric = numeric();
        table.notes.add("a long table of the assets in " + Cells.quote(table.name(symbolColumn)));
        History all = of(new int[] {choose(fields(numeric, rows.get(0), table::name), numeric)}, table::name);
        isOneAsset = rows.size() == 1;
        return History.joined(
                rows.stream()
                        .map(own -> all.withRows(own).withNames(List.of(symbols.get(own[0]))))
                        .toList(),
                table::refusal);
    }

    /** Where dates repeat, the column that tells their rows apart: by its name, or else the shortest. A ticker may change. */
    private Optional<Integer> symbolColumn() {
        if (Set.copyOf(moments).size() > 0.9 * table.rows() || selection.all().length < 2) {
            return Optional.empty();
        }
        List<Integer> candidates = Arrays.stream(selection.all())
                .boxed()
                .filter(column -> column != dateColumn
                        && (table.isText(column)
                                || SYMBOL.matcher(table.name(column)).matches()
                                || selection.all().length <= 12))
                .toList();
        return candidates.stream()
                .filter(this::separatesRows)
                .min(Comparator.<Integer, Boolean>comparing(
                                column -> !table.name(column).equalsIgnoreCase("permno"))
                        .thenComparing(
                                column -> !SYMBOL.matcher(table.name(column)).matches())
                        .thenComparing(column -> !table.isText(column))
                        .thenComparing(column ->
                                String.join("", Set.copyOf(table.texts(column))).length()));
    }

    /** A few rows may stand twice, as they do where two downloads overlap. */
    private boolean separatesRows(int column) {
        List<String> cells = table.texts(column);
        return 2 * Set.copyOf(cells).size() <= cells.size()
                && IntStream.range(0, cells.size())
                                .mapToObj(row -> List.of(moments.get(row), cells.get(row)))
                                .distinct()
                                .count()
                        > 0.9 * cells.size();
    }

    private int[] numeric() {
        int[] numeric = Arrays.stream(selection.rest())
                .filter(column -> !table.isText(column))
                .toArray();
        return numeric.length > 0 ? numeric : selection.rest();
    }

    private int choose(PriceFields fields, int[] columns) {
        tookReturns = fields.preferReturns(selection.options);
        int column = columns[fields.choose(selection.options, table)];
        table.notes.add("took " + Cells.quote(table.name(column)));
        return column;
    }

    private PriceFields fields(int[] columns, int[] rows, IntFunction<String> names) {
        int[] ordered = dates.isEmpty()
                ? rows
                : Arrays.stream(rows)
                        .boxed()
                        .sorted(Comparator.comparing(moments::get))
                        .mapToInt(Integer::intValue)
                        .toArray();
        return new PriceFields(Arrays.stream(columns).mapToObj(names).toList(), place -> {
            try {
                return Vectors.gather(table.numbers(columns[place]).column(0), ordered);
            } catch (BadInputException refusedLaterIfItIsUsed) {
                return Vectors.filled(ordered.length, Double.NaN);
            }
        });
    }

    private void takeDates() {
        dateColumn = Arrays.stream(selection.all())
                .boxed()
                .filter(column -> Dates.isHeading(table.name(column)) || isDates(column))
                .min(Comparator.comparing(column -> !isDates(column)))
                .orElse(-1);
        if (dateColumn >= 0) {
            List<String> cells = table.texts(selection.take(dateColumn));
            // Periods that are merely counted are padded into years, which sort alike.
            boolean counted = cells.stream().allMatch(cell -> cell.matches("\\d{1,4}"));
            setDates(
                    counted
                            ? cells.stream()
                                    .map(cell -> "0".repeat(4 - cell.length()) + cell)
                                    .toList()
                            : cells,
                    (row, reason) -> table.refusal(row, dateColumn, reason));
        } else {
            table.rowNames()
                    .filter(names -> (names.get(0).length() > 5 && IsoDates.isDate(names.get(0)))
                            || names.stream().allMatch(name -> name.matches("(19|20)\\d\\d")))
                    .ifPresent(names -> setDates(
                            names,
                            (row, reason) ->
                                    new BadInputException(table.source + ", " + table.place(row) + ": " + reason)));
        }
    }

    private void setDates(List<String> cells, BiFunction<Integer, String, BadInputException> refusal) {
        Dates parsed = new Dates(cells);
        boolean alone = selection.options.get(ReadOptions.JOINED_DATES).isEmpty();
        List<String> local = parsed.iso(parsed.isDayFirst(selection.options, alone, refusal));
        dates = local;
        moments = cells.get(0).contains(":")
                ? IntStream.range(0, cells.size())
                        .mapToObj(row -> IsoDates.inUtc(cells.get(row), local.get(row)))
                        .toList()
                : local;
    }

    private boolean isDates(int column) {
        return table.isText(column)
                ? IsoDates.isDate(table.shown(0, column))
                : (column == 0 || Dates.isHeading(table.name(column)))
                        && table.texts(column).stream()
                                .allMatch(cell -> cell.matches("(19|20)\\d{4}(\\d\\d)?") && IsoDates.isDate(cell));
    }
}
