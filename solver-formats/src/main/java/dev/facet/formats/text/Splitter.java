package dev.facet.formats.text;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Splits a line into cells, as spans of its bytes. Parsing speed is measured, so no strings are made here. */
final class Splitter {
    /** Stands for any run of spaces and tabs. */
    static final char BLANKS = ' ';

    final char delimiter;
    int count;
    int[] starts = new int[64];
    int[] ends = new int[64];

    Splitter(char delimiter) {
        this.delimiter = delimiter;
    }

    /** Returns false where a quoted cell runs on into the next line. Spans leave out padding and quotes. */
    boolean split(byte[] bytes, int from, int to) {
        count = 0;
        for (int at = skipPadding(bytes, from, to);
                at < to || delimiter != BLANKS;
                at = skipPadding(bytes, at + 1, to)) {
            int start = at;
            boolean quoted = at < to && bytes[at] == '"';
            int closing = quoted ? closingQuote(bytes, at + 1, to) : at;
            if (closing < 0) {
                return false;
            }
            at = closing;
            while (at < to && bytes[at] != delimiter && !(delimiter == BLANKS && bytes[at] == '\t')) {
                at++;
            }
            int end = trimmed(bytes, start, at);
            if (quoted && end == closing + 1) {
                start = skipPadding(bytes, start + 1, closing);
                end = trimmed(bytes, start, closing);
            }
            add(start, end);
            if (at >= to) {
                break;
            }
        }
        return true;
    }

    List<String> split(String line) {
        byte[] bytes = line.getBytes(StandardCharsets.UTF_8);
        split(bytes, 0, bytes.length);
        return IntStream.range(0, count)
                .mapToObj(cell ->
                        clean(new String(bytes, starts[cell], ends[cell] - starts[cell], StandardCharsets.UTF_8)))
                .toList();
    }

    /** The number of cells, not counting empty ones at the end. */
    int filledCount() {
        int filled = count;
        while (filled > 0 && starts[filled - 1] == ends[filled - 1]) {
            filled--;
        }
        return filled;
    }

    static String clean(String cell) {
        return cell.replace("\"\"", "\"")
                .replace('\u00a0', ' ')
                .replace("\ufeff", "")
                .replace("\u200b", "")
                .strip();
    }

    private void add(int start, int end) {
        if (count == starts.length) {
            starts = Arrays.copyOf(starts, 2 * count);
            ends = Arrays.copyOf(ends, 2 * count);
        }
        starts[count] = start;
        ends[count++] = end;
    }

    private int skipPadding(byte[] bytes, int from, int to) {
        int at = from;
        while (at < to && isPadding(bytes[at])) {
            at++;
        }
        return at;
    }

    private int trimmed(byte[] bytes, int from, int to) {
        int end = to;
        while (end > from && isPadding(bytes[end - 1])) {
            end--;
        }
        return end;
    }

    /** DOS ends a file with the character 26. */
    private boolean isPadding(byte character) {
        return character <= ' ' && (character == ' ' || character == 26 || (character == '\t' && delimiter != '\t'));
    }

    private static int closingQuote(byte[] bytes, int from, int to) {
        for (int at = from; at < to; at++) {
            if (bytes[at] == '"' && (++at == to || bytes[at] != '"')) {
                return at - 1;
            }
        }
        return -1;
    }
}
