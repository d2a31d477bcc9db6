package dev.facet.formats.load;

import dev.facet.core.BadInputException;
import dev.facet.formats.source.Cells;
import dev.facet.formats.source.ReadOptions;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Dates in the usual spellings, rewritten in ISO 8601 so that they sort as text. */
final class Dates {
    private static final int LONGEST = 80;
    private static final List<String> MONTHS =
            List.of("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec");
    private static final Map<String, String> OTHER_MONTHS =
            Map.of("m\u00e4r", "mar", "mrz", "mar", "mai", "may", "okt", "oct", "dez", "dec");
    private static final Pattern TIME = Pattern.compile(
            "(?i)(.+?)[ T,]+(\\d{1,2}):(\\d\\d)(?::(\\d\\d(?:\\.\\d+)?))? ?([ap]m)?"
                    + " ?(?:UTC|GMT|Z)?([+-](?:0\\d|1[0-4])(?::?[0-5]\\d)?)? ?[\\[(]?([a-z]{1,5}|[a-z]+/[a-z_/-]+)?[\\])]?");
    private static final Pattern QUARTER = Pattern.compile("(?i)(\\d{4})[ -]?q([1-4])|q([1-4])[ -]?(\\d{4})");
    private static final Pattern WEEKDAY = Pattern.compile("(?i)^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\\.?,? ");
    private static final Pattern HEADING = Pattern.compile(
            "(?i)<?(trade[ _]|trading[ _]|as of )?(date|datum|datetime|day|week|month|year|time|timestamp|period|fecha)s?>?");
    private static final LocalDate SPREADSHEET_EPOCH = LocalDate.of(1899, 12, 30);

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

    static boolean isDate(String cell) {
        return iso(cell, true).or(() -> iso(cell, false)).isPresent();
    }

    /** Whether the day comes first. Where only the order of the rows matters, a doubt that leaves it alone is none. */
    boolean isDayFirst(ReadOptions options, boolean orderOnly, BiFunction<Integer, String, BadInputException> refusal) {
        boolean day = options.get("date-order").map("dmy"::equals).orElse(dayFirst.isPresent());
        if ((day ? dayFirst : monthFirst).isEmpty()) {
            int row = IntStream.range(0, cells.size())
                    .filter(each -> !isDate(cells.get(each)))
                    .findFirst()
                    .orElseGet(() -> IntStream.range(0, cells.size())
                            .filter(each -> iso(cells.get(each), day).isEmpty())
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

    List<String> iso(boolean day) {
        return (day ? dayFirst : monthFirst).orElseThrow();
    }

    /** The moment in UTC of a cell whose local time is given, if the cell has an offset. */
    static String inUtc(String cell, String local) {
        Matcher time = TIME.matcher(cell);
        if (!time.matches() || time.group(6) == null) {
            return local;
        }
        LocalDateTime moment = LocalDateTime.parse(local.length() > 10 ? local : local + "T00:00")
                .minusSeconds(ZoneOffset.of(time.group(6)).getTotalSeconds());
        return iso(moment.toString(), false).orElseThrow();
    }

    static Optional<String> iso(String cell, boolean dayFirst) {
        Matcher time = TIME.matcher(cell);
        try {
            if (cell.length() > LONGEST || !time.matches()) {
                return cell.length() > LONGEST ? Optional.empty() : Optional.of(date(cell, dayFirst));
            }
            int hour = Integer.parseInt(time.group(2));
            hour = time.group(5) == null ? hour : hour % 12 + (time.group(5).equalsIgnoreCase("pm") ? 12 : 0);
            String clock = LocalTime.of(hour, Integer.parseInt(time.group(3))) + ":"
                    + Objects.requireNonNullElse(time.group(4), "00");
            return Optional.of(date(time.group(1), dayFirst) + (clock.matches("[0:.]*") ? "" : "T" + clock));
        } catch (DateTimeException | NumberFormatException notADate) {
            return Optional.empty();
        }
    }

    private static String date(String cell, boolean dayFirst) {
        Matcher quarter = QUARTER.matcher(cell);
        if (quarter.matches()) {
            boolean yearFirst = quarter.group(1) != null;
            return LocalDate.of(
                            Integer.parseInt(quarter.group(yearFirst ? 1 : 4)),
                            3 * Integer.parseInt(quarter.group(yearFirst ? 2 : 3)) - 2,
                            1)
                    .toString();
        }
        if (cell.matches("\\d+")) {
            return compact(cell);
        }
        List<String> parts = new ArrayList<>(List.of(Cells.words(WEEKDAY.matcher(cell)
                .replaceFirst("")
                .toLowerCase(Locale.ROOT)
                .replaceAll(
                        "(?<=\\d)(st|nd|rd|th)\\b|[-/.,\u5e74\u6708\u65e5]|(?<=\\d{4})m(?=\\d)|(?<=\\d)(?=\\p{L}{3})|(?<=\\p{L}{3})(?=\\d)",
                        " "))));
        if (parts.size() < 2 || parts.size() > 3) {
            throw new DateTimeException(cell);
        }
        boolean yearFirst = parts.get(0).matches("\\d{4}");
        int year = Integer.parseInt(parts.remove(yearFirst ? 0 : parts.size() - 1));
        // Dots are the day-first countries' separator, and a month's name needs no order.
        boolean daySpelledFirst = !yearFirst
                && parts.size() == 2
                && parts.get(0).matches("\\d+")
                && (dayFirst || cell.contains(".") || !parts.get(1).matches("\\d+"));
        int month = month(parts.remove(daySpelledFirst ? 1 : 0));
        return LocalDate.of(
                        year >= 100 ? year : year + (year < 69 ? 2000 : 1900),
                        month,
                        parts.isEmpty() ? 1 : Integer.parseInt(parts.get(0)))
                .toString();
    }

    /** 2024, 202401, 20240131, a spreadsheet's day number, or Unix time in seconds or milliseconds. */
    private static String compact(String digits) {
        long number = Long.parseLong(digits);
        return switch (digits.length()) {
            case 4 -> digits + "-01-01";
            case 5 -> SPREADSHEET_EPOCH.plusDays(number).toString();
            case 6, 8 ->
                LocalDate.parse(digits.length() == 6 ? digits + "01" : digits, DateTimeFormatter.BASIC_ISO_DATE)
                        .toString();
            case 9, 10, 12, 13 ->
                iso(
                                Instant.ofEpochSecond(digits.length() > 10 ? number / 1000 : number)
                                        .toString(),
                                false)
                        .orElseThrow();
            default -> throw new DateTimeException(digits);
        };
    }

    private static int month(String part) {
        String start = part.substring(0, Math.min(3, part.length()));
        return part.matches("\\d+")
                ? Integer.parseInt(part)
                : MONTHS.indexOf(OTHER_MONTHS.getOrDefault(start, start)) + 1;
    }

    private static Optional<List<String>> all(List<String> cells, boolean dayFirst) {
        Map<String, Optional<String>> known = new HashMap<>();
        List<String> dates = cells.stream()
                .map(cell -> known.computeIfAbsent(cell, unknown -> iso(unknown, dayFirst)))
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
