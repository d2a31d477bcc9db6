package dev.facet.formats.load;

import dev.facet.core.BadInputException;
import dev.facet.core.table.IsoDates;
import dev.facet.formats.source.Cells;
import dev.facet.formats.source.ReadOptions;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** A column of dates, whose cells together show whether the day or the month comes first. */
final class Dates {
    private static final Pattern HEADING = Pattern.compile(
            "(?i)<?(trade[ _]|trading[ _]|as of )?(date|datum|datetime|day|week|month|year|time|timestamp|period|fecha)s?>?");

    private final List<String> cells;
    private final Optional<List<String>> dayFirst;
    private final Optional<List<String>> monthFirst;

    Dates(List<String> cells) {
        this.cells = cells;
        dayFirst = all(cells, true);
        monthFirst = all(cells, false);
    }

    static boolean isHeading(String name) {
        return HEADING.matcher(name).matches();
    }

    /** Whether the day comes first. Where only the order of the rows matters, a doubt that leaves it alone is none. */
    boolean isDayFirst(ReadOptions options, boolean orderOnly, BiFunction<Integer, String, BadInputException> refusal) {
        boolean day = options.get("date-order").map("dmy"::equals).orElse(dayFirst.isPresent());
        if ((day ? dayFirst : monthFirst).isEmpty()) {
            int row = IntStream.range(0, cells.size())
                    .filter(each -> !IsoDates.isDate(cells.get(each)))
                    .findFirst()
                    .orElseGet(() -> IntStream.range(0, cells.size())
                            .filter(each -> IsoDates.iso(cells.get(each), day).isEmpty())
                            .findFirst()
                            .orElseThrow());
            throw refusal.apply(
                    row,
                    Cells.quote(cells.get(row)) + " is not a date like the others. Correct it, or check --date-order.");
        }
        if (options.get("date-order").isEmpty()
                && dayFirst.isPresent()
                && monthFirst.isPresent()
                && !dayFirst.equals(monthFirst)
                && !(orderOnly && ranks(dayFirst.get()).equals(ranks(monthFirst.get())))) {
            int row = IntStream.range(0, cells.size())
                    .filter(each ->
                            !dayFirst.get().get(each).equals(monthFirst.get().get(each)))
                    .findFirst()
                    .orElseThrow();
            throw refusal.apply(
                    row,
                    Cells.quote(cells.get(row))
                            + " may have the day or the month first. Settle it with --date-order dmy or --date-order mdy.");
        }
        return day;
    }

    boolean areAll() {
        return dayFirst.isPresent() || monthFirst.isPresent();
    }

    List<String> iso(boolean day) {
        return (day ? dayFirst : monthFirst).orElseThrow();
    }

    private static Optional<List<String>> all(List<String> cells, boolean dayFirst) {
        Map<String, Optional<String>> known = new HashMap<>();
        List<String> dates = cells.stream()
                .map(cell -> known.computeIfAbsent(cell, unknown -> IsoDates.iso(unknown, dayFirst)))
                .takeWhile(Optional::isPresent)
                .map(Optional::orElseThrow)
                .toList();
        return dates.size() == cells.size() ? Optional.of(dates) : Optional.empty();
    }

    private static List<Integer> ranks(List<String> dates) {
        return IntStream.range(0, dates.size())
                .boxed()
                .sorted(Comparator.comparing(dates::get))
                .toList();
    }
}
