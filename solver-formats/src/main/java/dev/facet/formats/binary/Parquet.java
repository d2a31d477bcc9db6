package dev.facet.formats.binary;

import dev.facet.core.BadInputException;
import dev.facet.core.kernel.Vectors;
import dev.facet.formats.source.Cells;
import dev.facet.formats.source.Source;
import dev.facet.formats.table.Column;
import dev.facet.formats.table.ColumnTable;
import dev.facet.formats.table.Table;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Util;

/** A Parquet file of flat columns. */
public final class Parquet {
    public static final String MAGIC = "PAR1";

    /** How pandas writes a name of several levels: as a tuple of Python. */
    private static final Pattern LEVEL = Pattern.compile("'([^']*)'|\"([^\"]*)\"");

    private final Source source;
    private final byte[] bytes;
    private final FileMetaData footer;
    private final ParquetNotes notes;

    private Parquet(Source source, byte[] bytes) throws IOException {
        this.source = source;
        this.bytes = bytes;
        int length = bytes.length < 12
                ? -1
                : ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getInt(bytes.length - 8);
        if (length < 0
                || length > bytes.length - 12
                || !new String(bytes, bytes.length - 4, 4, StandardCharsets.ISO_8859_1).equals(MAGIC)) {
            throw new EOFException();
        }
        footer = Util.readFileMetaData(new ByteArrayInputStream(bytes, bytes.length - 8 - length, length), length);
        notes = new ParquetNotes(footer);
    }

    /**
     * A file's columns, with their words not yet judged.
     *
     * @param nested the names of those that are left out
     * @param categories the names of those that were written as categories
     */
    record Content(List<Column> columns, List<String> nested, Set<String> categories, Table.Order order) {
        Table table(String source, IntFunction<String> places) {
            List<Column> judged = columns.stream()
                    .map(column -> categories.contains(name(column)) && column.words() != null
                            ? column.labelled()
                            : column.parsed())
                    .sorted(Comparator.comparing(column -> !column.index()))
                    .toList();
            Table table = new ColumnTable(source, judged, places);
            table.order = order;
            note(table, "took %s as the index", Column::index);
            note(
                    table,
                    "took the text of %s as numbers",
                    column -> column.words() != null
                            && !column.index()
                            && !categories.contains(name(column))
                            && column.parsed().words() == null);
            if (!nested.isEmpty()) {
                table.notes.add("left out the nested " + Cells.some(nested));
            }
            return table;
        }

        private void note(Table table, String format, Predicate<Column> applies) {
            List<String> names = columns.stream()
                    .filter(applies)
                    .map(column -> Cells.quote(name(column)))
                    .toList();
            if (!names.isEmpty()) {
                table.notes.add(format.replace("%s", Cells.some(names)));
            }
        }

        static String name(Column column) {
            return String.join(" ", column.heading()).strip();
        }
    }

    public static Table read(Source source) throws IOException {
        return content(source).table(source.name, row -> "row " + (row + 1));
    }

    static Content content(Source source) throws IOException {
        try {
            return new Parquet(source, source.stream().readAllBytes()).content();
        } catch (BadInputException refusal) {
            throw refusal;
        } catch (RuntimeException damaged) {
            throw new IOException("not a valid Parquet file", damaged);
        }
    }

    private Content content() throws IOException {
        List<SchemaElement> schema = footer.getSchema();
        long rows =
                footer.getRow_groups().stream().mapToLong(RowGroup::getNum_rows).sum();
        // Runs of one value take next to no room in the file, so only the limit on inflation bounds the rows.
        source.requireRoom(rows + " rows of " + (schema.size() - 1) + " columns", 0, 8.0 * rows * schema.size());
        if (rows != footer.getNum_rows()) {
            throw source.refusal("its footer claims " + footer.getNum_rows() + " rows, and its row groups " + rows
                    + ". It may be damaged.");
        }
        List<Column> columns = new ArrayList<>();
        List<String> nested = new ArrayList<>();
        for (int place = 1, leaf = 0; place < schema.size(); ) {
            SchemaElement field = schema.get(place);
            if (field.getNum_children() == 0 && field.getRepetition_type() != FieldRepetitionType.REPEATED) {
                columns.add(column(field, leaf, Math.toIntExact(rows)));
            } else {
                nested.add(field.getName());
            }
            for (int left = 1; left > 0; left += schema.get(place++).getNum_children() - 1) {
                leaf += schema.get(place).getNum_children() == 0 ? 1 : 0;
            }
        }
        Optional<Column> range = notes.rangeIndex(Math.toIntExact(rows));
        boolean numbered = range.filter(Parquet::onlyCounts).isPresent();
        range.filter(index -> !numbered).ifPresent(index -> columns.add(0, index));
        return new Content(
                columns, nested, notes.categories(), numbered ? Table.Order.NUMBERED : Table.Order.AS_WRITTEN);
    }

    private static boolean onlyCounts(Column index) {
        return Content.name(index).equals("level_0")
                && Arrays.equals(index.numbers(), Vectors.of(index.size(), row -> row));
    }

    private Column column(SchemaElement field, int leaf, int rows) throws IOException {
        source.admitInflated(rows);
        ParquetValues values = new ParquetValues(field, notes.zone(field.getName()), rows);
        for (RowGroup group : footer.getRow_groups()) {
            if (group.getNum_rows() > 0) {
                values.add(new ParquetPages(
                        source, bytes, group.getColumns().get(leaf).getMeta_data(), group.getNum_rows()));
            }
        }
        boolean index = notes.isIndex(field.getName());
        Optional<String> frequency = notes.frequency(field.getName());
        Column plain = values.column(frequency.isEmpty() && (index || Cells.isIdHeading(field.getName())));
        if (frequency.isEmpty() || plain.numbers() == null) {
            return new Column(heading(field.getName()), plain.numbers(), plain.words(), index);
        }
        List<String> dates = PandasPeriods.names(plain.numbers(), frequency.get())
                .orElseThrow(() -> source.refusal(Cells.quote(field.getName()) + " holds periods of "
                        + Cells.quote(frequency.get()) + ". Save them with to_timestamp()."));
        return new Column(heading(field.getName()), null, dates, index);
    }

    private List<String> heading(String name) {
        return name.matches("\\(['\"].*, .*['\"]\\)")
                ? LEVEL.matcher(name)
                        .results()
                        .map(level -> Objects.requireNonNullElse(level.group(1), level.group(2)))
                        .toList()
                : List.of(name.replaceFirst("^__index_level_(\\d+)__$", "level_$1"));
    }
}
