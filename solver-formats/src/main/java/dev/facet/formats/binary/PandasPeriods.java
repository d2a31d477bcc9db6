package dev.facet.formats.binary;

import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.Year;
import java.time.temporal.ChronoUnit;
import java.time.temporal.TemporalAdjusters;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.LongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** pandas stores a period as the number of such periods since 1970. Here each becomes its beginning, in ISO 8601.
 * Fiscal years and quarters keep the names that pandas gives them in CSV, since they begin in another year than they are called. */
final class PandasPeriods {
    private static final Pattern FREQUENCY = Pattern.compile("\\d*([A-Za-z]+)(?:-([A-Z]{3}))?");
    private static final int WORKING_DAYS = 5;

    /** What pandas's missing period, the least long, comes to as a double. */
    private static final double NOT_A_TIME = Long.MIN_VALUE;

    private PandasPeriods() {}

    /** Empty for a frequency that is not known, or is finer than a double can count. */
    static Optional<List<String>> names(double[] counts, String frequency) {
        Matcher parts = FREQUENCY.matcher(frequency);
        return Optional.of(parts)
                .filter(Matcher::matches)
                .flatMap(matched -> rule(matched.group(1), Objects.requireNonNullElse(matched.group(2), "")))
                .map(rule -> Arrays.stream(counts)
                        .mapToObj(count ->
                                count > NOT_A_TIME ? rule.apply((long) count).toString() : "")
                        .toList());
    }

    /** The anchor is the month in which a year ends, or the day on which a week does. */
    private static Optional<LongFunction<Object>> rule(String unit, String anchor) {
        LocalDate epoch = LocalDate.EPOCH;
        boolean fiscal = !anchor.isEmpty() && !anchor.equals("DEC");
        LocalDate weekStart = epoch.with(TemporalAdjusters.nextOrSame(lastDay(anchor)));
        return Optional.ofNullable(
                switch (unit) {
                    case "Y", "A" -> count -> fiscal ? Year.from(epoch).plusYears(count) : epoch.plusYears(count);
                    case "Q" ->
                        count -> fiscal
                                ? Year.from(epoch).plusYears(Math.floorDiv(count, 4)) + "Q"
                                        + (Math.floorMod(count, 4) + 1)
                                : epoch.plusMonths(3 * count);
                    case "M" -> epoch::plusMonths;
                    case "W" -> count -> weekStart.plusWeeks(count - 1).minusDays(6);
                    case "D" -> epoch::plusDays;
                    // The first of January 1970 was a week's fourth working day.
                    case "B" ->
                        count -> epoch.plusWeeks(Math.floorDiv(count + 3, WORKING_DAYS))
                                .plusDays(Math.floorMod(count + 3, WORKING_DAYS) - 3L);
                    case "h", "H" -> epoch.atStartOfDay()::plusHours;
                    case "min", "T" -> epoch.atStartOfDay()::plusMinutes;
                    case "s", "S" -> epoch.atStartOfDay()::plusSeconds;
                    case "ms", "L" -> count -> epoch.atStartOfDay().plus(count, ChronoUnit.MILLIS);
                    default -> null;
                });
    }

    private static DayOfWeek lastDay(String abbreviation) {
        return Stream.of(DayOfWeek.values())
                .filter(each -> !abbreviation.isEmpty() && each.name().startsWith(abbreviation))
                .findFirst()
                .orElse(DayOfWeek.SUNDAY);
    }
}
