package dev.facet.formats.binary;

import dev.facet.core.BadInputException;
import dev.facet.formats.source.Cells;
import dev.facet.formats.source.ReadOptions;
import dev.facet.formats.source.Source;
import dev.facet.formats.table.Column;
import dev.facet.formats.table.Table;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A folder of Parquet files as one table, as Spark, Arrow and DuckDB write it. A subfolder KEY=VALUE gives its rows that column. */
public final class ParquetFolder {
    private static final String NO_VALUE = "__HIVE_DEFAULT_PARTITION__";

    private final Path folder;
    private final ReadOptions options;
    private final Map<String, List<Column>> columns = new LinkedHashMap<>();
    private final Set<String> keys = new LinkedHashSet<>();
    private final Set<String> nested = new LinkedHashSet<>();
    private final Set<String> categories = new HashSet<>();

    /** The files that have rows, by the number of their first. */
    private final NavigableMap<Integer, Path> files = new TreeMap<>();

    private int rows;

    private ParquetFolder(Path folder, ReadOptions options) {
        this.folder = folder;
        this.options = options;
    }

    public static Table read(Path folder, ReadOptions options) {
        ParquetFolder reader = new ParquetFolder(folder, options);
        reader.dataFiles().forEach(reader::add);
        return reader.table();
    }

    /** In the order of their names, with numbers by value. Writers mark what is no data with a leading dot or underscore. */
    private List<Path> dataFiles() {
        if (Files.isDirectory(folder.resolve("_delta_log"))) {
            throw refusal("this is a Delta table, whose folder keeps deleted rows too. Write it out as plain Parquet.");
        }
        try (Stream<Path> all = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
            return all.filter(Files::isRegularFile)
                    .map(folder::relativize)
                    .filter(file -> steps(file).noneMatch(step -> step.matches("\\..*|_[^=]*")))
                    .sorted(Comparator.comparing(file ->
                            file.toString().replaceAll("\\d+", "0000000000$0").replaceAll("0*(\\d{10})", "$1")))
                    .toList();
        } catch (IOException | UncheckedIOException unreadable) {
            throw new BadInputException(
                    folder + ": the folder cannot be read (" + unreadable.getMessage() + ").", unreadable);
        }
    }

    private void add(Path file) {
        Source.read(folder.resolve(file).toString(), options, source -> {
            if (!source.peek(Parquet.MAGIC.length()).equals(Parquet.MAGIC)) {
                throw refusal("this is a folder, and " + file
                        + " in it is no Parquet file. Name one file, or keep only Parquet files there.");
            }
            Parquet.Content content = Parquet.content(source);
            int count =
                    content.columns().isEmpty() ? 0 : content.columns().get(0).size();
            double total = (double) rows + count;
            source.requireRoom(
                    "rows that make " + (long) total + " with the files before it",
                    0,
                    16 * total * Math.max(content.columns().size(), columns.size()));
            if (count > 0) {
                add(file, content, count);
            }
            return content;
        });
    }

    /** The keys come first, so that the files' own last column stays the last. */
    private void add(Path file, Parquet.Content content, int count) {
        Map<String, Column> own = new LinkedHashMap<>();
        steps(file)
                .limit(file.getNameCount() - 1L)
                .map(step -> step.split("=", 2))
                .filter(pair -> pair.length == 2)
                .forEach(pair -> {
                    keys.add(decoded(pair[0]));
                    own.put(
                            decoded(pair[0]),
                            Column.ofWords(
                                    decoded(pair[0]),
                                    Collections.nCopies(count, pair[1].equals(NO_VALUE) ? "" : decoded(pair[1]))));
                });
        content.columns().forEach(column -> own.put(Parquet.Content.name(column), column));
        own.forEach((name, column) ->
                columns.computeIfAbsent(name, unseen -> new ArrayList<>()).add(column));
        nested.addAll(content.nested());
        categories.addAll(content.categories());
        files.put(rows, file);
        rows = Math.addExact(rows, count);
    }

    private Table table() {
        if (files.isEmpty()) {
            throw refusal("this is a folder, and it holds no Parquet file with rows. Name a file.");
        }
        // pandas describes an index in some files, and stores it in others.
        columns.values()
                .removeIf(parts -> parts.size() < files.size()
                        && parts.get(0).index()
                        && parts.get(0).heading().equals(List.of("level_0")));
        columns.forEach((name, parts) -> {
            if (parts.size() < files.size()) {
                throw refusal("only " + parts.size() + " of its " + files.size() + " files have the column "
                        + Cells.quote(name) + ". Give all files the same columns.");
            }
        });
        Table table = new Parquet.Content(
                        columns.values().stream().map(Column::stacked).toList(),
                        List.copyOf(nested),
                        categories,
                        keys.isEmpty() || files.size() == 1 ? Table.Order.AS_WRITTEN : Table.Order.PARTITIONED)
                .table(folder.toString(), this::place);
        table.notes.add(
                0,
                Cells.count(files.size(), "Parquet file")
                        + (keys.isEmpty()
                                ? ""
                                : ", with the columns " + Cells.some(List.copyOf(keys))
                                        + " from their folders' names"));
        return table;
    }

    private String place(int row) {
        Map.Entry<Integer, Path> file = Objects.requireNonNull(files.floorEntry(row));
        return "row " + (row - file.getKey() + 1) + " of " + file.getValue();
    }

    private BadInputException refusal(String reason) {
        return new BadInputException(folder + ": " + reason);
    }

    private static Stream<String> steps(Path file) {
        return IntStream.range(0, file.getNameCount())
                .mapToObj(step -> file.getName(step).toString());
    }

    /** Writers escape as URLs do, but leave a plus as it is. */
    private static String decoded(String text) {
        return URLDecoder.decode(
                text.replace("+", "%2B").replaceAll("%(?!\\p{XDigit}{2})", "%25"), StandardCharsets.UTF_8);
    }
}
