package dev.facet.formats.text;

import dev.facet.core.kernel.Vectors;
import dev.facet.formats.source.Cells;
import dev.facet.formats.source.Lines;
import dev.facet.formats.source.Source;
import dev.facet.formats.table.Table;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A text that holds several tables, each under a title and a header, as Kenneth French's files do. */
final class Sections {
    private static final int LONGEST_TITLE = 60;

    /** The lines are counted from 0: the header's, and the one after the last row. */
    private record Section(String title, int header, int end) {}

    private final List<String> lines;
    private final Splitter splitter;
    private final List<Section> all = new ArrayList<>();

    Sections(List<String> lines, char delimiter) {
        this.lines = lines;
        splitter = new Splitter(delimiter);
        for (int line = 0; line < lines.size(); line++) {
            if (isHeader(line)) {
                add(line);
            }
        }
    }

    static List<String> remainingLines(Lines lines) throws IOException {
        List<String> rest = new ArrayList<>();
        while (lines.advance()) {
            rest.add(lines.text());
        }
        return rest;
    }

    /** Whether these lines, which follow an empty one, are the title of another table, or a closing remark. */
    boolean endATable(boolean untilTheEnd) {
        return all.isEmpty()
                ? untilTheEnd
                        && IntStream.range(0, lines.size())
                                .allMatch(line -> filled(line).size() <= 2 && isProse(line))
                : IntStream.range(0, all.get(0).header).allMatch(this::isProse);
    }

    /** For the line that says what was read. */
    String noteOfTheRest() {
        return all.isEmpty()
                ? "left out the closing remark " + Cells.quote(String.join(" ", filled(0)))
                : "took the first of " + (all.size() + 1)
                        + " tables (FILE:NAME picks another by its number or a part of its title: " + listing(2) + ")";
    }

    /** The lines of one table, under their own numbers. */
    Lines only(String wanted, Source source) throws IOException {
        int[] matches = Vectors.where(
                all.size(),
                place -> wanted.equals(Integer.toString(place + 1))
                        || Table.folded(all.get(place).title).equals(Table.folded(wanted)));
        matches = matches.length > 0
                ? matches
                : Vectors.where(
                        all.size(), place -> Table.folded(all.get(place).title).contains(Table.folded(wanted)));
        if (matches.length != 1) {
            throw source.refusal(
                    all.size() < 2
                            ? "it holds one table, so leave out " + Cells.quote(":" + wanted) + "."
                            : (matches.length == 0 ? "none" : "more than one") + " of its tables has "
                                    + Cells.quote(wanted)
                                    + " in its title. Name one by its number, as FILE:2. They are " + listing(1) + ".");
        }
        Section section = all.get(matches[0]);
        // The mark says that the text is UTF-8 by now, whatever --encoding says of the file.
        String text = "\ufeff" + String.join("\n", lines.subList(section.header, section.end));
        source.replace(new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8)));
        return new Lines(source).after(section.header);
    }

    private String listing(int firstNumber) {
        return Cells.some(IntStream.range(0, all.size())
                .mapToObj(place -> {
                    String title = all.get(place).title;
                    return (place + firstNumber) + " '"
                            + (title.length() > LONGEST_TITLE ? title.substring(0, LONGEST_TITLE) + "..." : title)
                            + "'";
                })
                .toList());
    }

    private void add(int header) {
        int last = header - 1;
        while (last >= 0 && filled(last).isEmpty()) {
            last--;
        }
        int start = last + 1;
        while (start > 0 && !filled(start - 1).isEmpty() && isProse(start - 1)) {
            start--;
        }
        if (start > last && last >= 0) {
            return;
        }
        int end = header + 1;
        while (end < lines.size() && !filled(end).isEmpty()) {
            end++;
        }
        String title = IntStream.rangeClosed(start, last)
                .mapToObj(line -> String.join(" ", filled(line)))
                .collect(Collectors.joining(" "));
        all.add(new Section(title, header, end));
    }

    /** Words, above a row that has numbers in their place. */
    private boolean isHeader(int line) {
        List<String> cells = splitter.split(lines.get(line));
        int width = splitter.filledCount();
        return width > 1
                && line + 1 < lines.size()
                && cells.subList(1, width).stream().allMatch(Cells::isText)
                && filled(line + 1).size() >= width
                && !isProse(line + 1);
    }

    /** Between blanks, a title's words are cells, and some may be numbers. */
    private boolean isProse(int line) {
        List<String> cells = filled(line);
        long numbers = cells.stream().filter(Cells::isNumber).count();
        return splitter.delimiter == Splitter.BLANKS ? 2 * numbers < Math.max(1, cells.size()) : numbers == 0;
    }

    private List<String> filled(int line) {
        return splitter.split(lines.get(line)).stream()
                .filter(cell -> !cell.isEmpty())
                .toList();
    }
}
