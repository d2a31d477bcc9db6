package dev.facet.formats.text;

import dev.facet.formats.source.Cells;
import dev.facet.formats.source.ReadOptions;
import dev.facet.formats.source.Source;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What stands above the rows of a delimited text: titles, a size line, and the header. */
final class Preamble {
    /** The number of lines before the first row. */
    final int skipped;

    final int width;

    /** Empty where there is no header. */
    final List<String> names;

    /** The rows that a line of sizes claims: 0 where it does not say, and -1 without one. */
    final long claimedRows;

    /** Each column's names in a header of several rows; otherwise empty. */
    final List<List<String>> levels;

    final List<String> notes = new ArrayList<>();

    /** A record of the sample, without its trailing empty cells. It ends before line {@code end}, counted from 0. */
    private record Row(List<String> cells, int rawWidth, int start, int end) {
        long filled() {
            return cells.stream().filter(cell -> !cell.isEmpty()).count();
        }

        boolean hasText() {
            return cells.stream().limit(100).anyMatch(Cells::isText);
        }
    }

    Preamble(Source source, List<String> sample, Splitter splitter) {
        List<Row> rows = rows(sample, splitter);
        if (rows.isEmpty()) {
            throw source.refusal("there is no data in it.");
        }
        int usual = usualWidth(rows);
        int first = titleRows(rows, usual);
        if (first > 0) {
            notes.add("left out the title "
                    + Cells.quote(rows.get(0).cells.stream()
                            .filter(cell -> !cell.isEmpty())
                            .collect(Collectors.joining(" "))));
        }
        claimedRows = first + 1 < rows.size() ? sizeIn(rows.get(first).cells, usual, splitter, source.options) : -1;
        first += claimedRows >= 0 ? 1 : 0;
        Row top = rows.get(first);
        List<Row> body = rows.subList(first + 1, rows.size());
        List<List<String>> leading = cells(rows, first, rows.size());
        boolean mayHaveHeader = !source.options.is("header", "no");
        int stacked = mayHaveHeader ? Headings.stackedRows(leading, usual) : 0;
        // Under pandas's stacked header stands a third row, with the index's name.
        boolean units = mayHaveHeader && stacked < 3 && UnitsRow.isSecond(leading, usual);
        stacked = units ? 0 : stacked;
        levels = stacked == 0 ? List.of() : Headings.levels(cells(rows, first, first + stacked));
        if (units) {
            notes.add("left out the units in line " + (body.get(0).start + 1));
            skipped = body.get(0).end;
            names = top.cells;
        } else if (stacked > 0) {
            notes.add("a header of " + stacked + " rows");
            skipped = rows.get(first + stacked - 1).end;
            names = Headings.joined(levels);
        } else {
            boolean header =
                    source.options.get("header").map("yes"::equals).orElseGet(() -> isHeader(source, top, body, usual));
            skipped = header ? top.end : top.start;
            names = header
                    ? aligned(source, top, body, usual, splitter)
                    : commentedHeader(sample, top, usual, splitter);
        }
        width = names.isEmpty() ? Math.max(usual, top.cells.size()) : names.size();
    }

    private static List<Row> rows(List<String> sample, Splitter splitter) {
        List<Row> rows = new ArrayList<>();
        for (int line = 0; line < sample.size(); line++) {
            int start = line;
            StringBuilder record = new StringBuilder(sample.get(line));
            if (Dialect.isComment(sample.get(line))
                    || (line == 0 && sample.get(0).matches("(?i)sep=."))) {
                continue;
            }
            while (record.chars().filter(character -> character == '"').count() % 2 == 1
                    && line + 1 < sample.size()
                    && line < start + 5
                    && !closes(record, splitter)) {
                record.append(' ').append(sample.get(++line));
            }
            List<String> cells = splitter.split(record.toString());
            if (splitter.filledCount() > 0) {
                rows.add(new Row(cells.subList(0, splitter.filledCount()), cells.size(), start, line + 1));
            }
        }
        return rows;
    }

    private static boolean closes(StringBuilder record, Splitter splitter) {
        byte[] bytes = record.toString().getBytes(StandardCharsets.UTF_8);
        return splitter.split(bytes, 0, bytes.length);
    }

    /** The commonest width of the later rows; the wider wins a tie. */
    private static int usualWidth(List<Row> rows) {
        Map<Integer, Long> counts = rows.stream()
                .skip(rows.size() / 3)
                .collect(Collectors.groupingBy(row -> row.cells.size(), Collectors.counting()));
        return Collections.max(
                        counts.entrySet(),
                        Map.Entry.<Integer, Long>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
                .getKey();
    }

    private static List<List<String>> cells(List<Row> rows, int from, int to) {
        return rows.subList(from, to).stream().limit(10).map(Row::cells).toList();
    }

    /** Prose has commas of its own, so a header that is unmistakable settles where it ends. */
    private static int titleRows(List<Row> rows, int width) {
        for (int first = 0; first + 1 < rows.size() && rows.get(first).hasText(); first++) {
            Row row = rows.get(first);
            boolean unnamedIndex = row.cells.get(0).isEmpty()
                    && row.filled() == width - 1
                    && rows.get(first + 1).cells.size() == width
                    && !rows.get(first + 1).hasText();
            if (unnamedIndex
                    || Headings.isYears(row.cells)
                    || UnitsRow.isSecond(cells(rows, first, rows.size()), width)
                    || Headings.stackedRows(cells(rows, first, rows.size()), width) > 0) {
                return first;
            }
            if (row.cells.size() >= width && row.cells.stream().anyMatch(Cells::isNumber)) {
                break;
            }
        }
        int first = 0;
        while (first + 1 < rows.size() && isTitle(rows.get(first), rows.get(first + 1), width)) {
            first++;
        }
        return first;
    }

    /** Text that does not span the columns, or that has a header below it. An R header lacks just one name. */
    private static boolean isTitle(Row row, Row below, int width) {
        boolean headerBelow = below.cells.size() >= width - 1
                && below.cells.stream().allMatch(cell -> cell.isEmpty() || Cells.isText(cell))
                && below.filled() >= Math.max(2, width - 1);
        boolean narrow = row.cells.size() < width - 1
                || (width > 1
                        && row.filled() == 1
                        && below.hasText()
                        && below.cells.stream().noneMatch(Cells::isNumber));
        return row.hasText() && (narrow || (headerBelow && row.filled() != below.filled()));
    }

    /** The rows that a line of sizes claims, 0 if it does not say, or -1. One as wide as the rows is judged after them. */
    private static long sizeIn(List<String> cells, int width, Splitter splitter, ReadOptions options) {
        if (cells.size() == width || cells.size() > 3 || !cells.stream().allMatch(cell -> cell.matches("\\d{1,18}"))) {
            return -1;
        }
        if (options.get(ReadOptions.EDGES).isPresent()) {
            return 0;
        }
        return splitter.delimiter == Splitter.BLANKS
                        && cells.size() == 2
                        && cells.get(1).equals(Integer.toString(width))
                ? Long.parseLong(cells.get(0))
                : -1;
    }

    private static boolean isHeader(Source source, Row top, List<Row> body, int width) {
        if (hasNames(source, top, body, width)) {
            return true;
        }
        if (source.options.peek(ReadOptions.EDGES).isPresent()) {
            return false;
        }
        NumericHeader numeric =
                new NumericHeader(top.cells, body.stream().map(Row::cells).toList());
        if (!numeric.isHeader() && numeric.isDoubtful()) {
            source.options.log.warn(
                    source.name + ", line " + (top.start + 1)
                            + " was taken as data, but is unlike the rows below it. If it names the columns, give --header yes; --header no says that it does not.");
        }
        return numeric.isHeader();
    }

    private static boolean hasNames(Source source, Row top, List<Row> body, int width) {
        List<String> cells = top.cells;
        if ((Headings.isYears(cells) && !body.stream().allMatch(row -> Headings.holdsOnlyYears(row.cells)))
                || Headings.isNamedIn(source.options, cells)) {
            return true;
        }
        int shift = cells.size() == width - 1 ? 1 : 0;
        // R leaves out the name of the rows' names, whatever the other names are.
        if (top.rawWidth == width - 1
                && width > 2
                && !top.hasText()
                && body.stream().allMatch(row -> Cells.isText(row.cells.get(0)))) {
            return true;
        }
        int named = 0;
        int fractional = 0;
        for (int column = 0; column < Math.min(cells.size(), 200); column++) {
            named += Cells.isText(cells.get(column)) && holdsNumbers(body, column + shift) ? 1 : 0;
            fractional += cells.get(column).matches("[+-]?\\d*[.,]\\d+.*") ? 1 : 0;
        }
        if (named == 0 && cells.size() == 1 && body.stream().anyMatch(row -> row.cells.equals(cells))) {
            return false;
        }
        if (named > 0 || cells.stream().allMatch(cell -> cell.isEmpty() || Cells.isText(cell))) {
            // One slip in a row of measurements does not make it a header.
            return named > 1 || fractional == 0 || !holdsWholeRowOfNumbers(top, body);
        }
        boolean indexed = cells.get(0).isEmpty()
                && body.stream().noneMatch(row -> row.cells.get(0).isEmpty());
        List<String> numbered = cells.subList(indexed ? 1 : 0, cells.size());
        boolean counting = IntStream.range(0, numbered.size())
                .allMatch(column -> numbered.get(column).equals(Integer.toString(column)));
        if (counting
                && !indexed
                && numbered.size() > 2
                && body.stream().anyMatch(row -> row.cells.stream().anyMatch(cell -> cell.contains(".")))) {
            throw source.refusal(
                    top.start + 1,
                    "0, 1, 2, ... may be the names that pandas gives columns, or data. Settle it with --header yes or --header no.");
        }
        return indexed && (counting || !holdsNumbers(body, 0) || isCounted(body));
    }

    /** Whether the first column counts the rows, as pandas's index does. */
    private static boolean isCounted(List<Row> body) {
        return body.size() > 2
                && IntStream.range(0, body.size())
                        .allMatch(row -> body.get(row).cells.get(0).equals(Integer.toString(row)));
    }

    private static boolean holdsWholeRowOfNumbers(Row top, List<Row> body) {
        return body.stream().noneMatch(Row::hasText) && !Cells.isText(top.cells.get(0));
    }

    private static boolean holdsNumbers(List<Row> rows, int column) {
        List<String> cells = rows.stream()
                .limit(20)
                .filter(row -> column < row.cells.size())
                .map(row -> row.cells.get(column))
                .toList();
        return cells.stream().filter(Cells::isNumber).count()
                > cells.stream().filter(Cells::isText).count();
    }

    /** R leaves the row names' column out of its header. */
    private static List<String> aligned(Source source, Row header, List<Row> body, int width, Splitter splitter) {
        boolean lacksOne = header.rawWidth == width - 1
                && body.stream().map(row -> row.cells.get(0)).distinct().count() == body.size();
        if (lacksOne && width == 2 && splitter.delimiter == ',') {
            throw source.refusal(
                    header.start + 1,
                    "there is one name above two cells. If the commas are decimal marks, say --decimal comma.");
        }
        List<String> names = new ArrayList<>(header.cells);
        if (lacksOne
                && body.stream()
                        .map(row -> row.cells.get(0))
                        .allMatch(cell -> Cells.isText(cell) || cell.matches("\\d+"))) {
            names.add(0, "");
        }
        names.addAll(Collections.nCopies(Math.max(0, Math.min(width, header.rawWidth) - names.size()), ""));
        return names;
    }

    /** NumPy writes its header as a comment. */
    private static List<String> commentedHeader(List<String> sample, Row top, int width, Splitter splitter) {
        String above = top.start > 0 ? sample.get(top.start - 1).strip() : "";
        List<String> cells = splitter.split(above.replaceFirst("^# ?", ""));
        return Dialect.isComment(above)
                        && splitter.delimiter != Splitter.BLANKS
                        && cells.size() == width
                        && cells.stream().noneMatch(Cells::isNumber)
                ? cells
                : List.of();
    }
}
