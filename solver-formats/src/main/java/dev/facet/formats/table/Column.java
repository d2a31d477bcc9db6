package dev.facet.formats.table;

import dev.facet.core.kernel.Vectors;
import dev.facet.formats.source.Cells;
import dev.facet.formats.source.MissingCodes;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A column of a file that has types.
 *
 * @param heading its name; several where the header has several levels
 * @param numbers with NaN for what is missing; null for words and dates
 * @param words null for plain numbers; beside numbers, their labels
 * @param index whether it only identifies the rows
 */
@SuppressWarnings("ArrayRecordComponent") // The arrays become a matrix's columns without a copy.
public record Column(
        List<String> heading,
        double @Nullable [] numbers,
        @Nullable List<String> words,
        boolean index) {
    /** No program writes a number as 007 or 1E5, and a double cannot hold the digits of a long id. */
    private static final Pattern CODE = Pattern.compile("0\\d.*|\\d+[eEdD]\\d+|\\d{16,}");

    public static Column of(String name, double[] numbers) {
        return new Column(List.of(name), numbers, null, false);
    }

    public static Column ofWords(String name, List<String> words) {
        return new Column(List.of(name), null, words, false);
    }

    /** Numbers that were stored as text are numbers too, unless they are codes. */
    public static Column of(String name, List<String> words) {
        return ofWords(name, words).parsed();
    }

    /** This column as numbers, if it has only words and all of them are plain numbers. */
    public Column parsed() {
        if (numbers != null
                || words == null
                || !words.stream().allMatch(word -> Cells.isMissing(word) || isPlainNumber(word))) {
            return this;
        }
        return new Column(heading, words.stream().mapToDouble(Cells::fortran).toArray(), null, index);
    }

    /** This column as a category, whose words are also numbers if they can be. */
    public Column labelled() {
        return new Column(heading, parsed().numbers, words, index);
    }

    /** The same column of several tables, one below the other. They are all numbers, or else taken as words. */
    public static Column stacked(List<Column> parts) {
        Column first = parts.get(0);
        if (parts.stream().allMatch(part -> part.words == null)) {
            return new Column(
                    first.heading,
                    parts.stream()
                            .flatMapToDouble(part -> Arrays.stream(Objects.requireNonNull(part.numbers)))
                            .toArray(),
                    null,
                    first.index);
        }
        return new Column(
                first.heading,
                null,
                parts.stream()
                        .flatMap(part -> (part.words != null
                                        ? part.words
                                        : Cells.names(Objects.requireNonNull(part.numbers)))
                                .stream())
                        .toList(),
                first.index);
    }

    Column blanked(MissingCodes codes) {
        if (words == null) {
            double[] values = Objects.requireNonNull(numbers);
            return new Column(
                    heading,
                    Arrays.stream(values)
                            .map(value -> codes.take(value) ? Double.NaN : value)
                            .toArray(),
                    null,
                    index);
        }
        List<String> cells = words;
        double[] values = numbers;
        List<String> kept = IntStream.range(0, cells.size())
                .mapToObj(row ->
                        codes.take(cells.get(row)) || (values != null && codes.take(values[row])) ? "" : cells.get(row))
                .toList();
        if (values != null) {
            return new Column(
                    heading,
                    Vectors.of(values.length, row -> kept.get(row).isEmpty() ? Double.NaN : values[row]),
                    kept,
                    index);
        }
        // The codes may have been all that kept it from being numbers.
        return kept.equals(cells) ? this : new Column(heading, null, kept, index).parsed();
    }

    private static boolean isPlainNumber(String word) {
        return !Double.isNaN(Cells.fortran(word)) && !CODE.matcher(word).matches();
    }

    public int size() {
        return numbers != null ? numbers.length : Objects.requireNonNull(words).size();
    }
}
