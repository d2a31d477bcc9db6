package dev.facet.formats.binary;

import dev.facet.core.BadInputException;
import dev.facet.formats.source.Cells;
import dev.facet.formats.source.Lines;
import dev.facet.formats.source.Source;
import dev.facet.formats.table.Table;
import dev.facet.formats.text.TextTable;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.jspecify.annotations.Nullable;

/** A sheet of an .xlsx file. It is written out as delimited text, so that titles and headers are found in one place. */
final class Workbook {
    private Workbook() {}

    static Table read(Source source, byte[] bytes) throws IOException {
        List<String> notes = new ArrayList<>();
        Map<Integer, List<String>> rows = new TreeMap<>();
        try (ReadableWorkbook workbook =
                new ReadableWorkbook(new ByteArrayInputStream(bytes), new ReadingOptions(true, false))) {
            List<Sheet> sheets = workbook.getSheets().toList();
            Sheet sheet = sheets.get(
                    source.part.isEmpty()
                            ? 0
                            : source.choosePart(
                                    sheets.stream().map(Sheet::getName).toList(), "sheets"));
            if (sheets.size() > 1) {
                notes.add("took the sheet " + Cells.quote(sheet.getName()) + " of " + sheets.size()
                        + " (FILE:SHEET names another)");
            }
            try (Stream<Row> stream = sheet.openStream()) {
                stream.forEach(row -> rows.put(
                        row.getRowNum(), row.stream().map(Workbook::text).toList()));
            }
        } catch (BadInputException refusal) {
            throw refusal;
        } catch (RuntimeException damaged) {
            throw new IOException("not a valid workbook", damaged);
        }
        source.replace(new ByteArrayInputStream(delimited(source, rows).getBytes(StandardCharsets.UTF_8)));
        Table table = new TextTable(source, new Lines(source), '\t');
        table.notes.addAll(notes);
        return table;
    }

    /** Every row gets its own line, so that a line's number is the row's. */
    private static String delimited(Source source, Map<Integer, List<String>> rows) {
        int width = rows.values().stream().mapToInt(List::size).max().orElse(0);
        source.requireRoom(rows.size() + " x " + width + " cells", 0, 16.0 * rows.size() * width);
        StringBuilder text = new StringBuilder();
        int line = 1;
        for (Map.Entry<Integer, List<String>> row : rows.entrySet()) {
            text.append("\n".repeat(Math.min(1 << 20, Math.max(0, row.getKey() - line))));
            text.append(String.join("\t", row.getValue()))
                    .append("\t".repeat(width - row.getValue().size()));
            line = row.getKey();
        }
        return text.toString();
    }

    private static String text(@Nullable Cell cell) {
        if (cell == null || cell.getRawValue() == null) {
            return cell != null && cell.getType() == CellType.FORMULA ? "a formula without a saved value" : "";
        }
        if (cell.getValue() instanceof BigDecimal number) {
            String format = Objects.requireNonNullElse(cell.getDataFormatString(), "")
                    .replaceAll("\"[^\"]*\"|\\[[^]]*]|\\\\.", "");
            boolean date = format.matches("(?i).*[dy].*")
                    || (cell.getDataFormatId() != null && cell.getDataFormatId() >= 14 && cell.getDataFormatId() <= 17);
            // The exponent keeps 1.234 from looking like a thousand and more.
            return date
                    ? cell.asDate().toString().replace("T00:00", "")
                    : number.scale() == 3 ? number.toPlainString() + "e0" : number.toString();
        }
        String text = cell.getType() == CellType.ERROR ? cell.getRawValue() : cell.getText();
        return '"' + text.replace("\"", "\"\"").replaceAll("[\r\n\t]+", " ") + '"';
    }
}
