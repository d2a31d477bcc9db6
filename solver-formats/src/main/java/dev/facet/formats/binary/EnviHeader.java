package dev.facet.formats.binary;

import dev.facet.core.BadInputException;
import dev.facet.core.kernel.Vectors;
import dev.facet.formats.source.Cells;
import dev.facet.formats.source.Source;
import dev.facet.formats.table.Table;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The text file that describes an ENVI image or spectral library: lines of KEY = VALUE, with lists in braces. */
final class EnviHeader {
    static final String MAGIC = "ENVI";

    private static final int MOST_BYTES = 1 << 24;
    private static final Pattern ENTRY =
            Pattern.compile("(?m)^[ \\t]*+([^;=\\r\\n{}]++)=[ \\t]*+(?:\\s*+\\{([^{}]*+)}|(.*+))");

    private final String name;
    private final Map<String, String> entries = new HashMap<>();

    EnviHeader(Source source) throws IOException {
        name = source.name;
        ENTRY.matcher(new String(source.stream().readNBytes(MOST_BYTES), StandardCharsets.UTF_8))
                .results()
                .forEach(entry -> entries.put(
                        Table.folded(entry.group(1)),
                        Objects.requireNonNullElse(entry.group(2), entry.group(3))
                                .strip()));
    }

    /** In lower case; empty where it is not given. */
    String word(String key) {
        return entries.getOrDefault(key, "").toLowerCase(Locale.ROOT);
    }

    /** A whole number, which is at least 1 if it must be given, and otherwise 0 unless it is. */
    int whole(String key, boolean required) {
        String text = entries.getOrDefault(key, required ? "" : "0");
        if (!text.matches("\\d{1,9}") || (required && Integer.parseInt(text) == 0)) {
            throw refusal("its '" + key + "' must be a whole number" + (required ? " above 0" : "") + ", not "
                    + Cells.quote(text) + ".");
        }
        return Integer.parseInt(text);
    }

    /** So many items, or none where the key is not given. */
    List<String> list(String key, int count) {
        List<String> items = word(key).isEmpty()
                ? List.of()
                : Stream.of(entries.getOrDefault(key, "").split(",", 0))
                        .map(String::strip)
                        .toList();
        if (!items.isEmpty() && items.size() != count) {
            throw refusal(
                    "its '" + key + "' must list " + Cells.count(count, "value") + ", and lists " + items.size() + ".");
        }
        return items;
    }

    /** So many numbers, each the usual one where the key is not given. */
    double[] numbers(String key, int count, double usual) {
        List<String> items = list(key, count);
        if (items.stream()
                .anyMatch(
                        item -> Double.isNaN(Cells.fortran(item)) && !(Double.isNaN(usual) && Cells.isMissing(item)))) {
            throw refusal("its '" + key + "' must hold finite numbers.");
        }
        return items.isEmpty()
                ? Vectors.filled(count, usual)
                : items.stream().mapToDouble(Cells::fortran).toArray();
    }

    BadInputException refusal(String reason) {
        return new BadInputException(name + ": " + reason);
    }
}
