package dev.facet.formats.binary;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import dev.facet.core.kernel.Vectors;
import dev.facet.formats.table.Column;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Base64;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.arrow.flatbuf.Field;
import org.apache.arrow.flatbuf.Message;
import org.apache.arrow.flatbuf.Schema;
import org.apache.arrow.flatbuf.Timestamp;
import org.apache.arrow.flatbuf.Type;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.KeyValue;
import org.jspecify.annotations.Nullable;

/** What pandas and Arrow keep in a Parquet file's footer, since Parquet's own types cannot say it. */
final class ParquetNotes {
    private static final Pattern PERIOD = Pattern.compile("period\\[(.+)]");

    /** Arrow's messages begin with this mark and their length; older ones with the length alone. */
    private static final int CONTINUATION = -1;

    private final JsonObject pandas;
    private final Map<String, JsonObject> pandasColumns = new HashMap<>();
    private final Map<String, String> zones = new HashMap<>();
    private final Set<String> categories = new HashSet<>();

    ParquetNotes(FileMetaData footer) {
        pandas = entry(footer, "pandas")
                .map(text -> JsonParser.parseString(text).getAsJsonObject())
                .orElseGet(JsonObject::new);
        entry(footer, "ARROW:schema").ifPresent(this::readArrow);
        listed("columns").map(JsonElement::getAsJsonObject).forEach(this::readPandas);
    }

    boolean isIndex(String field) {
        return listed("index_columns")
                .anyMatch(name -> name.isJsonPrimitive() && name.getAsString().equals(field));
    }

    /** A day's prices are stamped with its midnight at the exchange, which in UTC may be the day before. */
    ZoneId zone(String field) {
        String zone = zones.getOrDefault(field, "");
        return ZoneId.getAvailableZoneIds().contains(zone) || zone.matches("[+-]\\d\\d:\\d\\d")
                ? ZoneId.of(zone)
                : ZoneOffset.UTC;
    }

    /** The fields that were written as categories. */
    Set<String> categories() {
        return categories;
    }

    /** The frequency of a column of pandas's periods, which are stored as counts. */
    Optional<String> frequency(String field) {
        return Optional.ofNullable(pandasColumns.get(field))
                .map(column -> PERIOD.matcher(text(column, "numpy_type")))
                .filter(Matcher::matches)
                .map(period -> period.group(1));
    }

    /** An index at even steps is not stored, only described. */
    Optional<Column> rangeIndex(int rows) {
        return listed("index_columns")
                .filter(JsonElement::isJsonObject)
                .map(JsonElement::getAsJsonObject)
                .findFirst()
                .flatMap(range -> {
                    double start = range.get("start").getAsDouble();
                    double step = range.get("step").getAsDouble();
                    String name = text(range, "name");
                    // The note outlives a change of the rows by another program.
                    boolean fits = Math.ceil((range.get("stop").getAsDouble() - start) / step) == rows;
                    return fits
                            ? Optional.of(new Column(
                                    List.of(name.isEmpty() ? "level_0" : name),
                                    Vectors.of(rows, row -> start + step * row),
                                    null,
                                    true))
                            : Optional.empty();
                });
    }

    private void readPandas(JsonObject column) {
        String field = text(column, column.has("field_name") ? "field_name" : "name");
        pandasColumns.put(field, column);
        if (column.get("metadata") instanceof JsonObject facts
                && !text(facts, "timezone").isEmpty()) {
            zones.put(field, text(facts, "timezone"));
        }
        if (text(column, "pandas_type").equals("categorical")) {
            categories.add(field);
        }
    }

    private void readArrow(String encoded) {
        ByteBuffer bytes =
                ByteBuffer.wrap(Base64.getMimeDecoder().decode(encoded)).order(ByteOrder.LITTLE_ENDIAN);
        bytes.position(bytes.getInt(0) == CONTINUATION ? 2 * Integer.BYTES : Integer.BYTES);
        Schema schema = (Schema) Message.getRootAsMessage(bytes).header(new Schema());
        for (int place = 0; place < schema.fieldsLength(); place++) {
            Field field = schema.fields(place);
            // Asked for as buffers, texts are not copied, so a damaged length takes no memory.
            String name = text(field.nameAsByteBuffer());
            if (field.typeType() == Type.Timestamp) {
                zones.put(name, text(((Timestamp) field.type(new Timestamp())).timezoneAsByteBuffer()));
            }
            if (field.dictionary() != null) {
                categories.add(name);
            }
        }
    }

    private Stream<JsonElement> listed(String key) {
        return pandas.has(key) ? pandas.getAsJsonArray(key).asList().stream() : Stream.empty();
    }

    private static String text(JsonObject object, String key) {
        return object.get(key) instanceof JsonPrimitive value ? value.getAsString() : "";
    }

    private static String text(@Nullable ByteBuffer bytes) {
        return bytes == null ? "" : StandardCharsets.UTF_8.decode(bytes).toString();
    }

    private static Optional<String> entry(FileMetaData footer, String key) {
        return Stream.ofNullable(footer.getKey_value_metadata())
                .flatMap(List::stream)
                .filter(entry -> entry.getKey().equals(key))
                .map(KeyValue::getValue)
                .filter(Objects::nonNull)
                .findFirst();
    }
}
