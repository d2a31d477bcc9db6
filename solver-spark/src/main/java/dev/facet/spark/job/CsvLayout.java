package dev.facet.spark.job;

import dev.facet.core.Arguments;
import dev.facet.core.BadInputException;
import dev.facet.core.Parameter;
import dev.facet.formats.source.Cells;
import dev.facet.formats.text.FirstRows;
import java.io.IOException;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The delimiter and the header of CSV files, from the first lines of the first. */
final class CsvLayout {
    static final List<Parameter> PARAMETERS = List.of(
            Parameter.choice("header", "", List.of("yes", "no"), "Whether the first row names the columns."),
            Parameter.choice(
                    "delimiter", "", List.of("comma", "semicolon", "tab", "bar"), "What separates the cells."));

    private static final Map<String, Character> DELIMITERS =
            new TreeMap<>(Map.of("comma", ',', "semicolon", ';', "tab", '\t', "bar", '|'));

    private final char delimiter;
    private final List<String> first;
    private final boolean header;

    CsvLayout(List<String> lines, Arguments options) {
        String line = lines.stream().findFirst().orElse("");
        delimiter = options.has("delimiter")
                ? DELIMITERS.getOrDefault(options.text("delimiter"), ',')
                : Collections.max(
                        DELIMITERS.values(),
                        Comparator.comparingInt(
                                each -> FirstRows.cells(line, each).size()));
        first = FirstRows.cells(line, delimiter);
        header = options.has("header")
                ? options.text("header").equals("yes")
                : isHeader(lines.stream()
                        .skip(1)
                        .map(each -> FirstRows.cells(each, delimiter))
                        .filter(row -> row.size() == first.size())
                        .toList());
    }

    /** Cells stay text until the first pass, since finding their types would take a pass of its own. */
    Dataset<Row> read(DataFrameReader reader, Listing listing) throws IOException {
        // Spark renames blank and repeated names, and then cannot compare the files' headers itself.
        boolean renames = header
                && Stream.concat(Stream.of(""), first.stream())
                                .map(name -> name.toLowerCase(Locale.ROOT))
                                .distinct()
                                .count()
                        <= first.size();
        for (Path file : renames ? listing.files : List.<Path>of()) {
            if (!listing.firstLines(file, 1).stream()
                    .allMatch(line -> FirstRows.cells(line, delimiter).equals(first))) {
                throw new BadInputException(file + " has another header than " + listing.files.get(0)
                        + ". Give all files the same columns, in the same order.");
            }
        }
        Dataset<Row> table = reader.option("sep", String.valueOf(delimiter))
                .option("header", header)
                .option("escape", "\"")
                .option("mode", "FAILFAST")
                // With pruning, a row with a cell too many is read shifted, and not refused.
                .option("columnPruning", false)
                .option("enforceSchema", renames)
                .option("ignoreLeadingWhiteSpace", true)
                .option("ignoreTrailingWhiteSpace", true)
                .csv(listing.location);
        String[] names = table.columns();
        return header
                ? table
                : table.toDF(IntStream.range(0, names.length)
                        .mapToObj(place -> place < first.size() ? Integer.toString(place + 1) : names[place])
                        .toArray(String[]::new));
    }

    /** As pandas and R write it. */
    boolean beginsWithIndex() {
        return header && first.size() > 1 && first.get(0).isEmpty();
    }

    /** A row of data may have words too, such as its label, but not above numbers. */
    private boolean isHeader(List<List<String>> below) {
        if (2 * first.stream().filter(Cells::isText).count() > first.size()
                || FirstRows.isNumericHeader(first, below)
                || IntStream.range(0, first.size())
                        .anyMatch(column -> Cells.isText(first.get(column))
                                && below.stream().anyMatch(row -> Arguments.isNumber(row.get(column)))
                                && below.stream().noneMatch(row -> Cells.isText(row.get(column))))) {
            return true;
        }
        if (counts(first) && below.stream().noneMatch(CsvLayout::counts)) {
            throw new BadInputException("The first row, " + Cells.some(first)
                    + ", may be data or the columns' names. Give --header yes or --header no.");
        }
        return false;
    }

    /** Whether a row holds years, or begins with three numbers that count up, as pandas's names do. */
    private static boolean counts(List<String> row) {
        double[] numbers = row.stream()
                .filter(Arguments::isNumber)
                .mapToDouble(Double::parseDouble)
                .toArray();
        return FirstRows.isYears(row)
                || (numbers.length >= 3 && numbers[1] == numbers[0] + 1 && numbers[2] == numbers[0] + 2);
    }
}
