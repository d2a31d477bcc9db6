package dev.facet.formats.text;

import dev.facet.core.Internal;
import java.util.List;

/** The text reader's rules for a file's first rows, for those who leave the rest to another reader. */
@Internal
public final class FirstRows {
    private FirstRows() {}

    public static List<String> cells(String line, char delimiter) {
        return new Splitter(delimiter).split(line);
    }

    /** Whether a row of one word and then numbers is the header of the rows below it. */
    public static boolean isNumericHeader(List<String> first, List<List<String>> below) {
        return new NumericHeader(first, below).isHeader();
    }

    /** Whether the cells are words, and then three years or more at even steps. */
    public static boolean isYears(List<String> cells) {
        return Headings.isYears(cells);
    }
}
