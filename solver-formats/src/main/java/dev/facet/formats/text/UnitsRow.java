package dev.facet.formats.text;

import dev.facet.formats.source.Cells;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** The row of units that loggers and spreadsheets put under a header. */
final class UnitsRow {
    private static final Pattern UNIT = Pattern.compile(
            "(?iu)[\\[(].*[\\])]|.*[/%\u00b0\u00b2\u00b3^\\p{Sc}].*|(in )?([kmcdnhu\u00b5\u03bcG]?(m[23]?|g|s|l|W|Wh|V|A|Hz|Pa|J|N|mol|bar)|[CFKht]|min|sec|deg ?[CF]?"
                    + "|(second|minute|hour|day|week|month|year|met(er|re)|mile|dollar|euro|unit|count|degree|point)s?|yrs?|ft|sq ?ft|lbs?|pp[mb]|rpm|mph|psi|percent|pct"
                    + "|k?(USD|EUR|GBP|JPY|CHF|CNY|CAD|AUD|INR))");

    private static final int ROWS_LOOKED_AT = 20;

    private UnitsRow() {}

    /**
     * Whether the first of the rows is a header, and the second its units: no number, and words above the columns of numbers.
     * One word alone, however often it stands, may be a gap in the data, so that must look like a unit.
     */
    static boolean isSecond(List<List<String>> rows, int width) {
        if (rows.size() < 3 || rows.get(1).size() > width || !isHeader(rows.get(0), width)) {
            return false;
        }
        List<String> units = rows.get(1);
        List<List<String>> body = rows.stream().skip(2).limit(ROWS_LOOKED_AT).toList();
        Set<String> words = new HashSet<>();
        for (int column = 0; column < units.size(); column++) {
            String unit = units.get(column);
            List<String> below = cells(body, column);
            if ((Cells.isNumber(unit) && !unit.equals("1")) || (Cells.isText(unit) && below.contains(unit))) {
                return false;
            }
            if (Cells.isText(unit)
                    && below.stream().filter(Cells::isNumber).count()
                            > below.stream().filter(Cells::isText).count()) {
                words.add(unit);
            }
        }
        long known = words.stream().filter(UNIT.asMatchPredicate()).count();
        // A quantity without a unit may be given as 1, but so may a reading.
        return units.contains("1") ? known == words.size() && known > 1 : known > 0 || words.size() > 1;
    }

    private static boolean isHeader(List<String> names, int width) {
        return names.size() == width
                && Set.copyOf(names).size() == width
                && names.stream().skip(names.get(0).isEmpty() ? 1 : 0).allMatch(Cells::isText);
    }

    private static List<String> cells(List<List<String>> rows, int column) {
        return rows.stream()
                .filter(row -> column < row.size())
                .map(row -> row.get(column))
                .toList();
    }
}
