package dev.facet.formats.binary;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import dev.facet.core.BadInputException;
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
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Util;

/** A Parquet file of flat columns, with what pandas notes of its index, its header's levels and its time zones. */
public final class Parquet {
    public static final String MAGIC = "PAR1";

    /** How pandas writes a name of several levels: as a tuple of Python. */
    private static final Pattern LEVEL = Pattern.compile("'([^']*)'|\"([^\"]*)\"");

    private final Source source;
    private final byte[] bytes;
    private final FileMetaData footer;
    private final JsonObject pandas;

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
        pandas = Stream.ofNullable(footer.getKey_value_metadata())
                .flatMap(List::stream)
                .filter(entry -> entry.getKey().equals("pandas"))
                .map(entry -> JsonParser.parseString(entry.getValue()).getAsJsonObject())
                .findFirst()
                .orElseGet(JsonObject::new);
    }

    public static Table read(Source source) throws IOException {
        try {
            return new Parquet(source, source.stream().readAllBytes()).table();
        } catch (BadInputException refusal) {
            throw refusal;
        } catch (RuntimeException damaged) {
            throw new IOException("not a valid Parquet file", damaged);
        }
    }

    private Table table() throws IOException {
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
        columns.sort(Comparator.comparing(column -> !column.index()));
        Table table = new ColumnTable(source.name, columns);
        if (table.isIndex(0)) {
            table.notes.add("took "
                    + Cells.some(columns.stream()
                            .filter(Column::index)
                            .map(column -> Cells.quote(column.heading().get(0)))
                            .toList())
                    + " as the index");
        }
        if (!nested.isEmpty()) {
            table.notes.add("left out the nested " + Cells.some(nested));
        }
        return table;
    }

    private Column column(SchemaElement field, int leaf, int rows) throws IOException {
        source.admitInflated(rows);
        ParquetValues values = new ParquetValues(field, zone(field.getName()), rows);
        for (RowGroup group : footer.getRow_groups()) {
            if (group.getNum_rows() > 0) {
                values.add(new ParquetPages(
                        source, bytes, group.getColumns().get(leaf).getMeta_data(), group.getNum_rows()));
            }
        }
        Column plain = values.column();
        boolean index = listed("index_columns")
                .anyMatch(name -> name.isJsonPrimitive() && name.getAsString().equals(field.getName()));
        return new Column(heading(field.getName()), plain.numbers(), plain.words(), index);
    }

    private List<String> heading(String name) {
        return name.matches("\\(['\"].*, .*['\"]\\)")
                ? LEVEL.matcher(name)
                        .results()
                        .map(level -> Objects.requireNonNullElse(level.group(1), level.group(2)))
                        .toList()
                : List.of(name.replaceFirst("^__index_level_(\\d+)__$", "level_$1"));
    }

    /** A day's prices are stamped with its midnight at the exchange, which in UTC may be the day before. */
    private ZoneId zone(String name) {
        return listed("columns")
                .map(JsonElement::getAsJsonObject)
                .filter(column -> column.get("metadata") instanceof JsonObject facts
                        && facts.has("timezone")
                        && facts.get("timezone").isJsonPrimitive())
                .filter(column -> column.get(column.has("field_name") ? "field_name" : "name")
                        .getAsString()
                        .equals(name))
                .map(column ->
                        column.getAsJsonObject("metadata").get("timezone").getAsString())
                .filter(zone -> ZoneId.getAvailableZoneIds().contains(zone) || zone.matches("[+-]\\d\\d:\\d\\d"))
                .map(ZoneId::of)
                .findFirst()
                .orElse(ZoneOffset.UTC);
    }

    private Stream<JsonElement> listed(String key) {
        return pandas.has(key) ? pandas.getAsJsonArray(key).asList().stream() : Stream.empty();
    }
}
