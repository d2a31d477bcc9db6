package dev.facet.formats.binary;

import dev.facet.formats.source.Cells;
import dev.facet.formats.source.Source;
import dev.facet.formats.table.Column;
import dev.facet.formats.table.ColumnTable;
import dev.facet.formats.table.Table;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.DoubleFunction;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Stata's .dta, in the formats 113 to 115 and 117 to 119. */
public final class Stata {
    /** The later formats are tagged. The earlier ones begin with their number, a byte order, and 1. */
    public static final String MAGIC = "<stata_d|[q-s][\1\2]\1";

    private static final int LONG_STRING = 32768;
    private static final int DOUBLE = 65526;
    private static final int FLOAT = 65527;
    private static final int LONG = 65528;
    private static final int INT = 65529;
    private static final int BYTE = 65530;

    private final Source source;
    private final ByteBuffer file;
    private final Map<List<Long>, String> longStrings = new HashMap<>();
    private final Map<String, Map<Integer, String>> labels = new HashMap<>();
    private int format;
    private int variables;
    private long rows;

    private Stata(Source source, byte[] bytes) {
        this.source = source;
        file = ByteBuffer.wrap(bytes);
    }

    public static Table read(Source source) throws IOException {
        try {
            return new Stata(source, source.stream().readAllBytes()).table();
        } catch (java.nio.BufferUnderflowException | IndexOutOfBoundsException cut) {
            throw (IOException) new EOFException().initCause(cut);
        } catch (java.time.DateTimeException | ArithmeticException damaged) {
            throw new IOException("a date is out of range", damaged);
        }
    }

    private Table table() {
        readHeader();
        int[] types = section(
                "variable_types",
                () -> IntStream.range(0, variables).map(unused -> type()).toArray());
        List<String> names = section("varnames", () -> texts(nameLength()));
        section("sortlist", () -> skip((variables + 1L) * (format == 119 ? 4 : 2)));
        List<String> displays = section("formats", () -> texts(format > 117 ? 57 : format > 113 ? 49 : 12));
        List<String> labelSets = section("value_label_names", () -> texts(nameLength()));
        section("variable_labels", () -> skip(variables * (format > 117 ? 321L : 81L)));
        section("characteristics", this::skipCharacteristics);
        long width = Arrays.stream(types).mapToLong(Stata::width).sum();
        source.requireRoom(
                rows + " rows of " + variables + " variables",
                (double) rows * Math.max(1, width),
                8.0 * rows * variables);
        int data = section("data", () -> skip(rows * width));
        section("strls", this::readLongStrings);
        section("value_labels", this::readLabels);

        List<Column> columns = new ArrayList<>();
        for (int variable = 0, start = data; variable < variables; start += width(types[variable++])) {
            int first = start;
            int type = types[variable];
            IntStream places = IntStream.range(0, (int) rows).map(row -> first + row * (int) width);
            columns.add(
                    type <= LONG_STRING
                            ? Column.of(
                                    names.get(variable),
                                    places.mapToObj(place -> string(type, place).strip())
                                            .toList())
                            : numeric(
                                    names.get(variable),
                                    places.mapToDouble(place -> number(type, place))
                                            .toArray(),
                                    displays.get(variable),
                                    labelSets.get(variable)));
        }
        return new ColumnTable(source.name, columns);
    }

    private void readHeader() {
        if (!takes("<stata_dta><header><release>")) {
            format = file.get();
            file.order(file.get() == 1 ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
            skip(2);
            variables = (int) unsigned(2);
            rows = unsigned(4);
            skip(81 + 18);
            return;
        }
        String release = text(3);
        if (!release.matches("11[789]")) {
            throw source.refusal("Facet reads Stata's formats up to 119, and this is " + Cells.quote(release)
                    + ". Save it with saveold.");
        }
        format = Integer.parseInt(release);
        expect("</release>");
        file.order(section("byteorder", () -> text(3)).equals("MSF") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
        variables = (int) Math.min(file.capacity(), section("K", () -> unsigned(format == 119 ? 4 : 2)));
        rows = section("N", () -> unsigned(format == 117 ? 4 : 8));
        section("label", () -> skip(unsigned(format == 117 ? 1 : 2)));
        section("timestamp", () -> skip(unsigned(1)));
        expect("</header>");
        section("map", () -> skip(14 * 8));
    }

    /** In the later formats' numbering: a string's type is its length. */
    private int type() {
        int code = (int) unsigned(format < 117 ? 1 : 2);
        int type = format < 117 && code > 250 ? BYTE - (code - 251) : code;
        if (type == 0 || (type > 2045 && type != LONG_STRING && (type < DOUBLE || type > BYTE))) {
            throw source.refusal("a variable has the unknown type " + code + ". It may be damaged.");
        }
        return type;
    }

    private static int width(int type) {
        return switch (type) {
            case LONG_STRING, DOUBLE -> 8;
            case FLOAT, LONG -> 4;
            case INT -> 2;
            case BYTE -> 1;
            default -> type;
        };
    }

    /** Each type keeps its largest values for the kinds of missing. */
    private double number(int type, int place) {
        return switch (type) {
            case DOUBLE -> below(0x1p1023, file.getDouble(place));
            case FLOAT -> below(0x1p127, file.getFloat(place));
            case LONG -> below(2_147_483_621, file.getInt(place));
            case INT -> below(32_741, file.getShort(place));
            default -> below(101, file.get(place));
        };
    }

    private static double below(double limit, double value) {
        return value < limit ? value : Double.NaN;
    }

    private String string(int type, int place) {
        file.position(place);
        if (type != LONG_STRING) {
            return text(type);
        }
        int variableBytes = format == 117 ? 4 : format - 116;
        return longStrings.getOrDefault(List.of(unsigned(variableBytes), unsigned(8 - variableBytes)), "");
    }

    /** A scale with labels only at its ends, or only for its kinds of missing, stays numbers. */
    private Column numeric(String name, double[] values, String display, String labelSet) {
        Map<Integer, String> known = labels.getOrDefault(labelSet, Map.of());
        double[] present =
                Arrays.stream(values).filter(Double::isFinite).distinct().toArray();
        long labelled = known.isEmpty()
                ? 0
                : Arrays.stream(present)
                        .filter(value -> value == (int) value && known.containsKey((int) value))
                        .count();
        if (2 * labelled > present.length) {
            return new Column(
                    List.of(name),
                    values,
                    words(
                            values,
                            value -> known.getOrDefault(
                                    value == (int) value ? (int) value : Integer.MIN_VALUE, Cells.name(value))),
                    false);
        }
        Matcher unit = Pattern.compile("%-?(?:t([cCdwmqh])|(d)).*").matcher(display);
        return unit.matches()
                ? new Column(
                        List.of(name),
                        null,
                        words(values, value -> date(Objects.requireNonNullElse(unit.group(1), "d"), (long) value)),
                        false)
                : Column.of(name, values);
    }

    private static List<String> words(double[] values, DoubleFunction<String> word) {
        return Arrays.stream(values)
                .mapToObj(value -> Double.isFinite(value) ? word.apply(value) : "")
                .toList();
    }

    private static String date(String unit, long count) {
        LocalDate epoch = LocalDate.of(1960, 1, 1);
        return switch (unit) {
            case "d" -> epoch.plusDays(count).toString();
            case "w" ->
                epoch.plusYears(Math.floorDiv(count, 52))
                        .plusWeeks(Math.floorMod(count, 52))
                        .toString();
            case "m" -> epoch.plusMonths(count).toString();
            case "q" -> epoch.plusMonths(3 * count).toString();
            case "h" -> epoch.plusMonths(6 * count).toString();
            default -> epoch.atStartOfDay().plus(Duration.ofMillis(count)).toString();
        };
    }

    private int skipCharacteristics() {
        while (format < 117 ? file.get() != 0 : takes("<ch>")) {
            skip(unsigned(4));
            expect("</ch>");
        }
        return skip(format < 117 ? 4 : 0);
    }

    private int readLongStrings() {
        while (format >= 117 && takes("GSO")) {
            List<Long> key = List.of(unsigned(4), unsigned(format == 117 ? 4 : 8));
            skip(1);
            longStrings.put(key, text(unsigned(4)));
        }
        return longStrings.size();
    }

    private int readLabels() {
        while (format < 117 ? file.hasRemaining() : takes("<lbl>")) {
            skip(4);
            Map<Integer, String> set = labels.computeIfAbsent(text(nameLength()), name -> new HashMap<>());
            skip(3);
            long count = unsigned(4);
            long length = unsigned(4);
            int offsets = skip(4 * count);
            int codes = skip(4 * count);
            int texts = skip(length);
            for (int entry = 0; entry < count; entry++) {
                int offset = Objects.checkIndex(file.getInt(offsets + 4 * entry), (int) length);
                set.put(
                        file.getInt(codes + 4 * entry),
                        decode(texts + offset, (int) length - offset).strip());
            }
            expect("</lbl>");
        }
        return labels.size();
    }

    private <T> T section(String tag, Supplier<T> content) {
        expect("<" + tag + ">");
        T read = content.get();
        expect("</" + tag + ">");
        return read;
    }

    private void expect(String tag) {
        if (format >= 117 && !takes(tag)) {
            throw source.refusal("its " + tag + " is missing. It may be cut short or damaged.");
        }
    }

    private boolean takes(String tag) {
        boolean there = file.remaining() >= tag.length()
                && new String(file.array(), file.position(), tag.length(), StandardCharsets.ISO_8859_1).equals(tag);
        skip(there ? tag.length() : 0);
        return there;
    }

    /** Returns where it was. */
    private int skip(long count) {
        int start = file.position();
        file.position(start + (int) Objects.checkIndex(count, file.remaining() + 1L));
        return start;
    }

    private long unsigned(int bytes) {
        long value = 0;
        for (int place = 0; place < bytes; place++) {
            value |= (file.get() & 0xffL)
                    << (8 * (file.order().equals(ByteOrder.BIG_ENDIAN) ? bytes - 1 - place : place));
        }
        return value;
    }

    private int nameLength() {
        return format > 117 ? 129 : 33;
    }

    private List<String> texts(int length) {
        return IntStream.range(0, variables).mapToObj(unused -> text(length)).toList();
    }

    private String text(long length) {
        return decode(skip(length), (int) length);
    }

    /** Up to the first zero. Only the later formats promise UTF-8. */
    private String decode(int start, int most) {
        int length = 0;
        while (length < most && file.get(start + length) != 0) {
            length++;
        }
        String text = new String(file.array(), start, length, StandardCharsets.UTF_8);
        return text.indexOf('\ufffd') < 0
                ? text
                : new String(
                        file.array(), start, length, source.options.charset().orElse(Charset.forName("windows-1252")));
    }
}
