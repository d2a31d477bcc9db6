package dev.facet.core.table;

import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.IsoFields;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A date in any of the usual spellings, rewritten in ISO 8601 so that it sorts as text. A longer period stands for its first day. */
public final class IsoDates {
    private static final int LONGEST = 80;
    private static final List<String> MONTHS =
            List.of("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec");
    private static final Map<String, String> OTHER_MONTHS =
            Map.of("m\u00e4r", "mar", "mrz", "mar", "mai", "may", "okt", "oct", "dez", "dec");
    private static final Pattern TIME = Pattern.compile(
            "(?i)(.+?)[ T,]+(\\d{1,2}):(\\d\\d)(?::(\\d\\d(?:\\.\\d+)?))? ?([ap]m)?"
                    + " ?(?:UTC|GMT|Z)?([+-](?:0\\d|1[0-4])(?::?[0-5]\\d)?)? ?[\\[(]?([a-z]{1,5}|[a-z]+/[a-z_/-]+)?[\\])]?");
    private static final Pattern QUARTER = Pattern.compile("(?i)(\\d{4})[ -]?q([1-4])|q([1-4])[ -]?(\\d{4})");
    private static final Pattern WEEK =
            Pattern.compile("(?i)(\\d{4})[ _-]?w(\\d\\d?)(?:-?([1-7]))?|[ck]?w(\\d\\d?)[ /-](\\d{4})");

    /** How pandas writes a week. */
    private static final Pattern INTERVAL = Pattern.compile("(\\d{4}-\\d\\d-\\d\\d)/\\d{4}-\\d\\d-\\d\\d");

    private static final Pattern BLANKS = Pattern.compile("\\s+");
    private static final Pattern WEEKDAY = Pattern.compile("(?i)^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\\.?,? ");
    private static final LocalDate SPREADSHEET_EPOCH = LocalDate.of(1899, 12, 30);

    private IsoDates() {}

    public static boolean isDate(String cell) {
        return iso(cell, true).or(() -> iso(cell, false)).isPresent();
    }

    /** Whether the cell has a time with an offset, or in UTC. */
    public static boolean hasZone(String cell) {
        Matcher time = TIME.matcher(cell);
        return time.matches() && (time.group(6) != null || cell.matches(".*(Z|UTC|GMT)"));
    }

    /** The moment in UTC of a cell whose local time is given, if the cell has an offset. */
    public static String inUtc(String cell, String local) {
        Matcher time = TIME.matcher(cell);
        if (!time.matches() || time.group(6) == null) {
            return local;
        }
        LocalDateTime moment = LocalDateTime.parse(local.length() > 10 ? local : local + "T00:00")
                .minusSeconds(ZoneOffset.of(time.group(6)).getTotalSeconds());
        return iso(moment.toString(), false).orElseThrow();
    }

    public static Optional<String> iso(String cell, boolean dayFirst) {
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
        Matcher week = WEEK.matcher(cell);
        if (week.matches()) {
            return dayOf(week).toString();
        }
        Matcher interval = INTERVAL.matcher(cell);
        if (interval.matches()) {
            return LocalDate.parse(interval.group(1)).toString();
        }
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
        List<String> parts = new ArrayList<>(List.of(BLANKS.split(WEEKDAY.matcher(cell)
                .replaceFirst("")
                .toLowerCase(Locale.ROOT)
                .replaceAll(
                        "(?<=\\d)(st|nd|rd|th)\\b|[-/.,\u5e74\u6708\u65e5]|(?<=\\d{4})m(?=\\d)|(?<=\\d)(?=\\p{L}{3})|(?<=\\p{L}{3})(?=\\d)",
                        " ")
                .strip())));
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

    /** The 4th of January is always in an ISO year's first week. */
    private static LocalDate dayOf(Matcher week) {
        boolean yearFirst = week.group(1) != null;
        LocalDate inFirstWeek = LocalDate.of(Integer.parseInt(week.group(yearFirst ? 1 : 5)), 1, 4);
        int number = Integer.parseInt(week.group(yearFirst ? 2 : 4));
        IsoFields.WEEK_OF_WEEK_BASED_YEAR
                .rangeRefinedBy(inFirstWeek)
                .checkValidValue(number, IsoFields.WEEK_OF_WEEK_BASED_YEAR);
        return inFirstWeek
                .plusWeeks(number - 1L)
                .with(DayOfWeek.of(Integer.parseInt(Objects.requireNonNullElse(week.group(3), "1"))));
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
}
