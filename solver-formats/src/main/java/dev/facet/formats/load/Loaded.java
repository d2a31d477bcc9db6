package dev.facet.formats.load;

import dev.facet.core.Dataset;
import dev.facet.core.table.Encoding;
import dev.facet.formats.table.Table;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What was read.
 *
 * @param data the dataset
 * @param summary one line for the user: rows, columns, target, and anything that was left out or assumed
 * @param parameters problem parameters that were rewritten to match the data, such as a date in ISO 8601
 * @param warnings the options that no file had a use for, and readings that may not be the ones that were meant
 */
public record Loaded(Dataset data, String summary, Map<String, String> parameters, List<String> warnings) {
    public Loaded(Dataset data, String summary, Map<String, String> parameters) {
        this(data, summary, parameters, List.of());
    }

    /** With what a further file has added. */
    public Loaded and(Dataset more, String sentence) {
        return new Loaded(more, summary + " " + sentence, parameters, warnings);
    }

    public Loaded(Dataset data, String summary) {
        this(data, summary, Map.of());
    }

    public static Loaded of(Dataset data, Table table, String content) {
        return new Loaded(
                table.countsFromZero ? data.with(Encoding.INDEX_BASE, List.of("0")) : data,
                "Read " + table.source + ": "
                        + Stream.concat(Stream.of(content), table.notes.stream())
                                .collect(Collectors.joining("; ")) + ".");
    }
}
