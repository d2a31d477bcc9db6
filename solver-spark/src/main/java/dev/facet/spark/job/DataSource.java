package dev.facet.spark.job;

import dev.facet.core.Arguments;
import dev.facet.core.BadInputException;
import dev.facet.core.Parameter;
import dev.facet.formats.source.Cells;
import dev.facet.spark.rows.Columns;
import dev.facet.spark.rows.Frame;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** A file, a folder or a pattern that Spark can read, with its format and its columns' roles. */
final class DataSource {
    static final List<Parameter> PARAMETERS = Stream.concat(
                    Stream.of(
                            Parameter.text(
                                    "target",
                                    "The column to explain: the last unless given, or label beside a column of vectors."),
                            Parameter.text("sample-weights", "A column with a weight for each row."),
                            Parameter.text(
                                    "fold-column",
                                    "A column with each row's fold, from 0. Without it the rows are dealt."),
                            Parameter.text("ignore", "Columns to leave out, separated by commas."),
                            Parameter.flag(
                                    "drop-missing",
                                    "Leave out the rows that have a missing value, or text in place of a number."),
                            Parameter.choice(
                                    "format",
                                    "",
                                    List.of("parquet", "csv", "libsvm"),
                                    "By the first file's content unless given.")),
                    CsvLayout.PARAMETERS.stream())
            .toList();

    private static final int SAMPLE_LINES = 20;

    final Dataset<Row> frame;

    /** Spark's reader of LIBSVM makes a pass to find the width. */
    final int passes;

    private final Listing listing;
    private final Arguments options;
    private final String format;
    private final Optional<CsvLayout> layout;

    DataSource(SparkSession spark, String given, Arguments options) throws IOException {
        this.options = options;
        listing = new Listing(given, spark.sparkContext().hadoopConfiguration());
        String named = options.has("format") ? options.text("format") : listing.beginsWith("PAR1") ? "parquet" : "";
        List<String> sample = named.isEmpty() || named.equals("csv")
                ? listing.firstLines(listing.files.get(0), SAMPLE_LINES)
                : List.of();
        format = named.isEmpty() ? textFormat(sample) : named;
        layout = format.equals("csv") ? Optional.of(new CsvLayout(sample, options)) : Optional.empty();
        frame = read(spark.read().option("recursiveFileLookup", listing.isNested()));
        passes = format.equals("libsvm") ? 1 : 0;
    }

    String location() {
        return listing.location;
    }

    Columns columns() {
        List<String> rest = new ArrayList<>(List.of(frame.columns()));
        if (layout.filter(CsvLayout::beginsWithIndex).isPresent()) {
            rest.remove(0);
        }
        Optional<String> weights = option("sample-weights").map(name -> take(rest, name));
        Optional<String> folds = option("fold-column").map(name -> take(rest, name));
        option("ignore")
                .ifPresent(names -> (rest.contains(names) ? Stream.of(names) : Stream.of(names.split(",", -1)))
                        .forEach(name -> take(rest, name)));
        boolean vectors = rest.stream()
                .anyMatch(name -> Frame.holdsRows(frame.schema().apply(name).dataType()));
        String target = take(
                rest,
                option("target")
                        .orElseGet(() -> rest.stream()
                                .filter(name -> !vectors && !listing.isPartitionedBy(name))
                                .reduce("label", (earlier, later) -> later)));
        return new Columns(List.copyOf(rest), target, weights, folds, options.flag("drop-missing"));
    }

    /** By the exact name, or else in any case. */
    private static String take(List<String> columns, String name) {
        String found = columns.contains(name)
                ? name
                : columns.stream()
                        .filter(name.strip()::equalsIgnoreCase)
                        .findFirst()
                        .orElseThrow(() -> new BadInputException("There is no column '" + name
                                + "' left. Those without a role are " + Cells.some(columns) + "."));
        columns.remove(found);
        return found;
    }

    private Optional<String> option(String name) {
        return options.has(name) ? Optional.of(options.text(name)) : Optional.empty();
    }

    /** Without merging, a column that the first Parquet file lacks would be passed over in all. */
    private Dataset<Row> read(DataFrameReader reader) throws IOException {
        return layout.isPresent()
                ? layout.get().read(reader, listing)
                : reader.format(format).option("mergeSchema", true).load(listing.location);
    }

    private static String textFormat(List<String> sample) {
        return sample.stream().anyMatch(line -> line.matches("(?s)\\s*[-+.\\deE]+\\s+\\d+:[-+.\\d].*"))
                ? "libsvm"
                : "csv";
    }
}
