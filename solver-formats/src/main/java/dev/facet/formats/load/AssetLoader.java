package dev.facet.formats.load;

import dev.facet.core.BadInputException;
import dev.facet.core.Dataset;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;
import dev.facet.formats.source.Lines;
import dev.facet.formats.source.ReadOptions;
import dev.facet.formats.source.Source;
import dev.facet.formats.table.Table;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** Prices, returns, a covariance table, or one of OR-Library's portfolio files. */
public final class AssetLoader {
    private AssetLoader() {}

    public static Loaded read(String location, ReadOptions options) {
        if (options.is("input", "or-library")) {
            return Source.read(location, options, source -> readOrLibrary(source, new Lines(source)));
        }
        Selection selection = new Selection(Tables.read(location, options), options);
        return Loaders.withVectors(
                options.is("input", "covariance") ? Loaders.square(selection, "data", "columns") : history(selection),
                options,
                "means");
    }

    private static Loaded history(Selection selection) {
        Table table = selection.table;
        Optional<List<String>> dates = takeDates(selection);
        int[] assets = selection.rest();
        // Gaps in a history are usual, and the covariance copes with them, so they are not refused.
        Matrix history =
                selection.options.is("drop-missing", "true") ? selection.numbers(assets) : table.numbers(assets);
        Dataset data = selection.named(Dataset.EMPTY.with("data", history), "columns", assets);
        table.notes.add(
                dates.isPresent() ? "in the order of the dates" : "no dates, so the first row is taken as the oldest");
        return Loaded.of(
                selection.withoutDropped(dates.isPresent() ? data.with("dates", dates.get()) : data, "dates"),
                table,
                selection.size(assets.length, "asset") + ", as "
                        + selection.options.get("input").orElse("prices"));
    }

    private static Optional<List<String>> takeDates(Selection selection) {
        Table table = selection.table;
        for (int column : selection.rest()) {
            if (Dates.isHeading(table.name(column))
                    || (table.isText(column) && Dates.isDate(table.texts(column).get(0)))
                    || isCompactDates(table, column)) {
                List<String> cells = table.texts(selection.take(column));
                // Periods that are merely counted are padded into years, which sort alike.
                boolean counted = cells.stream().allMatch(cell -> cell.matches("\\d{1,4}"));
                Dates dates = new Dates(
                        counted
                                ? cells.stream()
                                        .map(cell -> "0".repeat(4 - cell.length()) + cell)
                                        .toList()
                                : cells);
                return Optional.of(dates.iso(dates.isDayFirst(
                        selection.options, true, (row, reason) -> table.refusal(row, column, reason))));
            }
        }
        return table.rowNames()
                .filter(names -> names.get(0).length() > 5 && Dates.isDate(names.get(0)))
                .map(Dates::new)
                .map(dates -> dates.iso(dates.isDayFirst(
                        selection.options,
                        true,
                        (row, reason) ->
                                new BadInputException(table.source + ", " + table.place(row) + ": " + reason))));
    }

    private static boolean isCompactDates(Table table, int column) {
        return column == 0
                && table.texts(column).stream()
                        .allMatch(cell -> cell.matches("(19|20)\\d{4}(\\d\\d)?") && Dates.isDate(cell));
    }

    private static Loaded readOrLibrary(Source source, Lines lines) throws IOException {
        int size = (int) lines.whole(next(lines, 1, "the number of assets")[0], 1, Integer.MAX_VALUE);
        source.requireRoom(size + " assets", 2.0 * size * size, 8.0 * size * size);
        double[] means = new double[size];
        double[] deviations = new double[size];
        for (int asset = 0; asset < size; asset++) {
            String[] words = next(lines, 2, "a mean and a deviation");
            means[asset] = lines.number(words[0]);
            deviations[asset] = lines.number(words[1]);
        }
        double[][] correlations = new double[size][];
        Arrays.setAll(correlations, asset -> Vectors.filled(size, Double.NaN));
        for (long pair = 0; pair < size * (size + 1L) / 2; pair++) {
            String[] words = next(lines, 3, "two assets and their correlation");
            int first = (int) lines.whole(words[0], 1, size) - 1;
            int second = (int) lines.whole(words[1], 1, size) - 1;
            if (!Double.isNaN(correlations[first][second])) {
                throw lines.refusal("the pair " + words[0] + ", " + words[1] + " stands twice. Give each once.");
            }
            correlations[first][second] = lines.number(words[2]);
            correlations[second][first] = correlations[first][second];
        }
        return new Loaded(
                Dataset.EMPTY
                        .with("data", DenseMatrix.ofColumns(correlations))
                        .with("means", means)
                        .with("deviations", deviations),
                "Read " + source.name + ": " + size + " assets, with means, deviations and correlations.");
    }

    private static String[] next(Lines lines, int count, String what) throws IOException {
        return lines.nextWords("#")
                .filter(words -> words.length == count)
                .orElseThrow(() -> lines.refusal(
                        "an OR-Library file has " + what + " here. It may be cut short, or of another kind."));
    }
}
