package dev.facet.formats.text;

import dev.facet.formats.source.Cells;
import dev.facet.formats.source.ReadOptions;
import dev.facet.formats.table.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Headers that are not one row of words: years, names that options give, and the stacked rows that pandas writes. */
final class Headings {
    /** 2001, and the same as R, the FAO and the World Bank's data bank spell it. */
    private static final Pattern YEAR = Pattern.compile("(?:X|Y|YR)?((?:1[89]|2[01])\\d\\d)(?: \\[YR\\d{4}])?");

    private static final List<String> NAMING_OPTIONS =
            List.of("target", "unit", "time", "outcome", "sample-weights", "ignore", "price");

    /** So many rising numbers are no accident. */
    private static final int LEAST_AXIS = 20;

    private Headings() {}

    /** Words, and then three years or more at even steps. */
    static boolean isYears(List<String> cells) {
        int[] years = cells.stream()
                .dropWhile(cell -> !YEAR.matcher(cell).matches())
                .map(YEAR::matcher)
                .takeWhile(Matcher::matches)
                .mapToInt(year -> Integer.parseInt(year.group(1)))
                .toArray();
        return years.length >= 3
                && years.length < cells.size()
                && cells.stream().filter(Cells::isNumber).count() <= years.length
                && years[1] != years[0]
                && Math.abs(years[1] - years[0]) <= 10
                && IntStream.range(1, years.length)
                        .allMatch(place -> years[place] - years[place - 1] == years[1] - years[0]);
    }

    static boolean holdsOnlyYears(List<String> cells) {
        return cells.stream().filter(Cells::isNumber).allMatch(YEAR.asMatchPredicate());
    }

    /** Whether an option names one of the cells, and cannot well mean a column's number. */
    static boolean isNamedIn(ReadOptions options, List<String> cells) {
        return NAMING_OPTIONS.stream()
                .flatMap(option -> options.peek(option).stream())
                .map(Table::folded)
                .anyMatch(name -> {
                    int place = cells.stream().map(Table::folded).toList().indexOf(name);
                    boolean mayBeNumber = name.matches("[1-9]\\d{0,8}") && Integer.parseInt(name) <= cells.size();
                    return place >= 0
                            && !name.isEmpty()
                            && (!mayBeNumber || (place + 1 != Integer.parseInt(name) && isAxis(cells)));
                });
    }

    /** The number of the rows, from the first on, that make one stacked header: 0 where they make none. */
    static int stackedRows(List<List<String>> rows, int width) {
        if (rows.size() < 3 || width < 2) {
            return 0;
        }
        List<String> upper = names(rows.get(0));
        List<String> lower = names(rows.get(1));
        // pandas gives the index's name a row of its own.
        boolean indexNamed =
                rows.size() > 3 && rows.get(2).size() == 1 && rows.get(2).get(0).matches("\\p{L}[\\p{L} _]*");
        int count = indexNamed ? 3 : 2;
        boolean aboveNumbers = rows.stream()
                .skip(count)
                .limit(5)
                .allMatch(row -> names(row).stream().noneMatch(Cells::isText));
        boolean words = upper.stream().allMatch(Cells::isText)
                && lower.size() == width - 1
                && (indexNamed || lower.stream().allMatch(Cells::isText));
        boolean repeats = Set.copyOf(lower).size() < lower.size()
                || (upper.size() == lower.size() && Set.copyOf(upper).size() < upper.size());
        // A row of data, with words for its missing numbers, may begin as a later one does.
        boolean recurs = !indexNamed
                && rows.stream()
                        .skip(2)
                        .anyMatch(row -> row.get(0).equals(rows.get(1).get(0)) && Cells.isText(row.get(0)));
        return words
                        && aboveNumbers
                        && !recurs
                        && upper.size() > 1
                        && (repeats || (indexNamed && upper.size() == lower.size()))
                ? count
                : 0;
    }

    /** Each column's names from the top. An empty cell above is part of a merged one to its left. */
    static List<List<String>> levels(List<List<String>> rows) {
        List<List<String>> levels = new ArrayList<>();
        levels.add(List.of(
                rows.size() > 2
                        ? rows.get(2).get(0)
                        : rows.get(1).get(0).isEmpty() ? rows.get(0).get(0) : ""));
        String upper = "";
        for (int column = 1; column < rows.get(1).size(); column++) {
            upper = column < rows.get(0).size() && !rows.get(0).get(column).isEmpty()
                    ? rows.get(0).get(column)
                    : upper;
            levels.add(List.of(upper, rows.get(1).get(column)));
        }
        return levels;
    }

    /** The upper names alone where they tell the columns apart, as they do above a row of units. */
    static List<String> joined(List<List<String>> levels) {
        List<String> upper = levels.stream().map(names -> names.get(0)).toList();
        return Set.copyOf(upper).size() == upper.size()
                ? upper
                : levels.stream().map(names -> String.join(" ", names)).toList();
    }

    private static List<String> names(List<String> row) {
        return row.stream().skip(1).filter(cell -> !cell.isEmpty()).toList();
    }

    private static boolean isAxis(List<String> cells) {
        double[] values = cells.stream()
                .mapToDouble(Cells::fortran)
                .filter(Double::isFinite)
                .toArray();
        return values.length >= LEAST_AXIS
                && IntStream.range(2, values.length)
                        .allMatch(place -> (values[place] - values[place - 1]) * (values[1] - values[0]) > 0);
    }
}
