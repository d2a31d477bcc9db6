package dev.facet.formats.table;

import dev.facet.formats.source.Cells;
import java.util.List;
import java.util.Objects;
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
    public static Column of(String name, double[] numbers) {
        return new Column(List.of(name), numbers, null, false);
    }

    /** Numbers that were stored as text are numbers too, unless they are codes such as 007. */
    public static Column of(String name, List<String> words) {
        boolean numeric = words.stream()
                .allMatch(word ->
                        Cells.isMissing(word) || (!Double.isNaN(Cells.fortran(word)) && !word.matches("0\\d.*")));
        return numeric
                ? of(name, words.stream().mapToDouble(Cells::fortran).toArray())
                : new Column(List.of(name), null, words, false);
    }

    int size() {
        return numbers != null ? numbers.length : Objects.requireNonNull(words).size();
    }
}
