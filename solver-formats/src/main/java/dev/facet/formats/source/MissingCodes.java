package dev.facet.formats.source;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The codes that {@code --missing} lists. A number matches in any spelling, and a word in any case. */
public final class MissingCodes {
    private static final String OPTION = "missing";

    private final List<String> codes;
    private final double[] numbers;
    private final int[] counts;
    private final ReadLog log;

    public MissingCodes(ReadOptions options) {
        codes = options.get(OPTION).or(() -> options.get(ReadOptions.MISSING_IN_FIT)).stream()
                .flatMap(list -> Stream.of(list.split("[,\n]", -1)))
                .map(String::strip)
                .filter(code -> !code.isEmpty())
                .distinct()
                .toList();
        numbers = codes.stream().mapToDouble(Cells::fortran).toArray();
        counts = new int[codes.size()];
        log = options.log;
    }

    public boolean isEmpty() {
        return codes.isEmpty();
    }

    public List<String> all() {
        return codes;
    }

    public boolean hasZero() {
        return Arrays.stream(numbers).anyMatch(number -> number == 0);
    }

    /** Whether the number is a code, which is then counted. */
    public boolean take(double value) {
        for (int code = 0; code < numbers.length; code++) {
            // Files of single precision hold the code rounded.
            if (value == numbers[code] || value == (float) numbers[code]) {
                return count(code);
            }
        }
        return false;
    }

    /** Likewise, for a cell of text. */
    public boolean take(String cell) {
        for (int code = 0; code < numbers.length; code++) {
            if (cell.equalsIgnoreCase(codes.get(code))) {
                return count(code);
            }
        }
        double value = Cells.styled(cell, false);
        return take(Double.isNaN(value) ? Cells.styled(cell, true) : value);
    }

    /** What has been taken, for the line that says what was read. */
    public List<String> notes() {
        return IntStream.range(0, counts.length)
                .filter(code -> counts[code] > 0)
                .mapToObj(code -> "took " + Cells.count(counts[code], "cell") + " of " + Cells.quote(codes.get(code))
                        + " as missing")
                .toList();
    }

    /** Those that no file of the command has. */
    public List<String> neverFound() {
        return codes.stream().filter(code -> !log.wasFound(OPTION, code)).toList();
    }

    private boolean count(int code) {
        if (counts[code]++ == 0) {
            log.markFound(OPTION, codes.get(code));
        }
        return true;
    }
}
