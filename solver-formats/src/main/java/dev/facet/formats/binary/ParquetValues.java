package dev.facet.formats.binary;

import dev.facet.formats.source.Cells;
import dev.facet.formats.table.Column;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.impl.ColumnReaderImpl;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Type;
import org.apache.parquet.io.api.PrimitiveConverter;
import org.apache.parquet.schema.PrimitiveType;

/** One column's values as numbers, words or dates, by its Parquet type. */
final class ParquetValues {
    private static final long JULIAN_DAY_OF_1970 = 2_440_588;

    private final SchemaElement field;
    private final LogicalType logical;
    private final ZoneId zone;
    private final ColumnDescriptor descriptor;
    private final boolean isWords;
    private final double[] numbers;
    private final List<String> words = new ArrayList<>();
    /** By row, the whole numbers that a double cannot hold. */
    private final Map<Integer, Long> longs = new HashMap<>();

    private int count;

    ParquetValues(SchemaElement field, ZoneId zone, int rows) {
        this.field = field;
        this.zone = zone;
        logical = Objects.requireNonNullElseGet(field.getLogicalType(), LogicalType::new);
        PrimitiveType type = new PrimitiveType(
                org.apache.parquet.schema.Type.Repetition.OPTIONAL,
                PrimitiveType.PrimitiveTypeName.valueOf(
                        field.getType() == Type.BYTE_ARRAY
                                ? "BINARY"
                                : field.getType().name()),
                field.getType_length(),
                field.getName());
        descriptor = new ColumnDescriptor(
                new String[] {field.getName()},
                type,
                0,
                field.getRepetition_type() == FieldRepetitionType.REQUIRED ? 0 : 1);
        boolean binary = field.getType() == Type.BYTE_ARRAY || field.getType() == Type.FIXED_LEN_BYTE_ARRAY;
        isWords = isDate() || isTime() || (binary && !isDecimal() && !logical.isSetFLOAT16());
        numbers = new double[isWords ? 0 : rows];
    }

    void add(ParquetPages pages) {
        ColumnReader reader = new ColumnReaderImpl(descriptor, pages, new PrimitiveConverter() {}, null);
        for (long row = 0; row < pages.getTotalValueCount(); row++) {
            boolean present = reader.getCurrentDefinitionLevel() == descriptor.getMaxDefinitionLevel();
            if (isWords) {
                words.add(present ? word(reader) : "");
            } else {
                numbers[count] = present ? number(reader) : Double.NaN;
                if (numbers[count] >= Cells.FIRST_INEXACT && field.getType() == Type.INT64 && !isDecimal()) {
                    longs.put(count, reader.getLong());
                }
                count++;
            }
            reader.consume();
        }
    }

    /** Ids that are too long for a double become words. */
    Column column(boolean holdsIds) {
        if (holdsIds && !longs.isEmpty()) {
            List<String> digits = new ArrayList<>(Cells.names(numbers));
            longs.forEach((row, value) -> digits.set(row, Long.toUnsignedString(value)));
            return Column.ofWords(field.getName(), digits);
        }
        return isWords ? Column.ofWords(field.getName(), words) : Column.of(field.getName(), numbers);
    }

    private double number(ColumnReader reader) {
        return switch (field.getType()) {
            case DOUBLE -> reader.getDouble();
            case FLOAT -> reader.getFloat();
            case BOOLEAN -> reader.getBoolean() ? 1 : 0;
            case INT32 -> whole(reader.getInteger(), Integer.SIZE);
            case INT64 -> whole(reader.getLong(), Long.SIZE);
            default ->
                isDecimal()
                        ? decimal(new BigInteger(reader.getBinary().getBytes()))
                        : Npy.half(reader.getBinary().get2BytesLittleEndian());
        };
    }

    private double whole(long value, int bits) {
        boolean unsigned = String.valueOf(field.getConverted_type()).startsWith("UINT");
        return isDecimal()
                ? decimal(BigInteger.valueOf(value))
                : (double) value + (value < 0 && unsigned ? Math.scalb(1.0, bits) : 0);
    }

    private double decimal(BigInteger digits) {
        return new BigDecimal(
                        digits, logical.isSetDECIMAL() ? logical.getDECIMAL().getScale() : field.getScale())
                .doubleValue();
    }

    private String word(ColumnReader reader) {
        if (isDate()) {
            return LocalDate.ofEpochDay(reader.getInteger()).toString();
        }
        if (isTime()) {
            OffsetDateTime moment = instant(reader).atZone(zone).toOffsetDateTime();
            boolean zoned = !zone.equals(ZoneOffset.UTC)
                    || (logical.isSetTIMESTAMP() && logical.getTIMESTAMP().isIsAdjustedToUTC());
            return zoned ? moment.toString() : moment.toLocalDateTime().toString();
        }
        return field.getType() == Type.BYTE_ARRAY
                ? reader.getBinary().toStringUsingUTF8().strip()
                : "0x" + HexFormat.of().formatHex(reader.getBinary().getBytes());
    }

    private Instant instant(ColumnReader reader) {
        if (field.getType() == Type.INT96) {
            ByteBuffer value = ByteBuffer.wrap(reader.getBinary().getBytes()).order(ByteOrder.LITTLE_ENDIAN);
            return Instant.EPOCH
                    .plus(Duration.ofDays(value.getInt(8) - JULIAN_DAY_OF_1970))
                    .plusNanos(value.getLong(0));
        }
        boolean millis = logical.isSetTIMESTAMP()
                ? logical.getTIMESTAMP().getUnit().isSetMILLIS()
                : field.getConverted_type() == ConvertedType.TIMESTAMP_MILLIS;
        boolean nanos =
                logical.isSetTIMESTAMP() && logical.getTIMESTAMP().getUnit().isSetNANOS();
        return Instant.EPOCH.plus(
                reader.getLong(), millis ? ChronoUnit.MILLIS : nanos ? ChronoUnit.NANOS : ChronoUnit.MICROS);
    }

    private boolean isDate() {
        return logical.isSetDATE() || field.getConverted_type() == ConvertedType.DATE;
    }

    private boolean isTime() {
        return field.getType() == Type.INT96
                || logical.isSetTIMESTAMP()
                || String.valueOf(field.getConverted_type()).startsWith("TIMESTAMP");
    }

    private boolean isDecimal() {
        return logical.isSetDECIMAL() || field.getConverted_type() == ConvertedType.DECIMAL;
    }
}
