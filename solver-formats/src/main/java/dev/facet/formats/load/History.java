package dev.facet.formats.load;

import dev.facet.core.BadInputException;
import dev.facet.core.kernel.Vectors;
import dev.facet.formats.source.Cells;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Assets' prices or returns, one period a row.
 *
 * @param dates in ISO 8601 and local time; empty where the file has none
 * @param moments the same in UTC, where the file gives offsets
 * @param values one array for each asset, with NaN for holes
 */
record History(List<String> names, List<String> dates, List<String> moments, List<double[]> values) {
    /** Daily prices meet by their exchange's date, whatever the hour and the zone. Others meet by the moment. */
    static History joined(List<History> parts, Function<String, BadInputException> refusal) {
        boolean daily = parts.stream().allMatch(History::isDaily);
        List<String> periods = parts.stream()
                .flatMap(part -> part.keys(daily).stream())
                .distinct()
                .sorted()
                .toList();
        List<String> names = new ArrayList<>();
        List<double[]> values = new ArrayList<>();
        for (History part : parts) {
            int[] rows = part.keys(daily).stream()
                    .mapToInt(key -> Collections.binarySearch(periods, key))
                    .toArray();
            for (int asset = 0; asset < part.names.size(); asset++) {
                String name = part.names.get(asset);
                names.add(name);
                values.add(placed(
                        part.values.get(asset),
                        rows,
                        periods.size(),
                        row -> refusal.apply(Cells.quote(name) + " has two different values for " + periods.get(row)
                                + ". Keep one.")));
            }
        }
        return new History(names, periods, periods, values);
    }

    History withNames(List<String> others) {
        return new History(others, dates, moments, values);
    }

    History withRows(int[] rows) {
        return new History(
                names,
                pick(dates, rows),
                pick(moments, rows),
                values.stream().map(series -> Vectors.gather(series, rows)).toList());
    }

    boolean hasTimes() {
        return dates.stream().anyMatch(date -> date.contains("T"));
    }

    int rows() {
        return values.get(0).length;
    }

    private static List<String> pick(List<String> all, int[] rows) {
        return all.isEmpty() ? all : Arrays.stream(rows).mapToObj(all::get).toList();
    }

    private static double[] placed(double[] series, int[] rows, int count, IntFunction<BadInputException> conflict) {
        double[] placed = Vectors.filled(count, Double.NaN);
        for (int entry = 0; entry < rows.length; entry++) {
            if (!Double.isNaN(series[entry])) {
                if (!Double.isNaN(placed[rows[entry]]) && placed[rows[entry]] != series[entry]) {
                    throw conflict.apply(rows[entry]);
                }
                placed[rows[entry]] = series[entry];
            }
        }
        return placed;
    }

    private List<String> keys(boolean daily) {
        return daily ? dates.stream().map(date -> date.substring(0, 10)).toList() : moments;
    }

    private boolean isDaily() {
        List<String> days = keys(true);
        return !hasTimes()
                || values.stream().allMatch(series -> {
                    Set<String> seen = new HashSet<>();
                    return IntStream.range(0, series.length)
                            .allMatch(row -> Double.isNaN(series[row]) || seen.add(days.get(row)));
                });
    }
}
