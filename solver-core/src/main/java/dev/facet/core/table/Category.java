package dev.facet.core.table;

import dev.facet.core.Arguments;
import dev.facet.core.BadInputException;
import dev.facet.core.Dataset;
import java.math.BigDecimal;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A column whose cells name levels. */
public final class Category {

    public static final String MISSING = "(missing)";

    /** Text with a level of its own in this fraction of the rows is a name. */
    private static final double NEARLY_ALL = 0.9;

    /** So many dates may well be the waves of a study. */
    private static final int FEW_DATES = 8;

    private static final int MOST_LEVELS_SHOWN = 5;

    private final List<String> levels;
    private final int[] levelOf;

    private Category(List<String> cells, Comparator<String> order) {
        levels = cells.stream().distinct().sorted(order).toList();
        Map<String, Integer> places = new HashMap<>();
        levels.forEach(level -> places.put(level, places.size()));
        levelOf = cells.stream()
                .mapToInt(cell -> Objects.requireNonNull(places.get(cell)))
                .toArray();
    }

    /** The levels that a column's cells are places in, by the column's name. Two lists of the data hold them, side by side. */
    public static Map<String, List<String>> given(Dataset data) {
        List<String> owners = data.texts().getOrDefault("level_columns", List.of());
        List<String> levels = data.texts().getOrDefault("levels", List.of());
        if (owners.size() != levels.size()) {
            throw new BadInputException("The lengths differ: there are " + levels.size() + " levels, but "
                    + owners.size() + " level_columns. Name the column of each level.");
        }
        Map<String, List<String>> given = new LinkedHashMap<>();
        IntStream.range(0, levels.size())
                .forEach(place -> given.computeIfAbsent(owners.get(place), unseen -> new ArrayList<>())
                        .add(levels.get(place)));
        return given;
    }

    /** The data with the levels of further columns. */
    public static Dataset withLevels(Dataset data, Map<String, List<String>> more) {
        Map<String, List<String>> all = given(data);
        all.putAll(more);
        return all.isEmpty()
                ? data
                : data.with(
                                "levels",
                                all.values().stream().flatMap(List::stream).toList())
                        .with(
                                "level_columns",
                                all.entrySet().stream()
                                        .flatMap(each ->
                                                Collections.nCopies(
                                                        each.getValue().size(), each.getKey())
                                                        .stream())
                                        .toList());
    }

    /** Where no levels are given, the numbers themselves are the levels. */
    public static Category of(String name, double[] column, @Nullable List<String> given) {
        Map<Double, String> known = new HashMap<>();
        List<String> cells = IntStream.range(0, column.length)
                .mapToObj(row -> known.computeIfAbsent(column[row], code -> level(code, given, name, row)))
                .toList();
        boolean numbers = known.values().stream().allMatch(level -> level.equals(MISSING) || Arguments.isNumber(level));
        Comparator<String> byValue = Comparator.comparingDouble(
                level -> numbers && !level.equals(MISSING) ? Double.parseDouble(level) : Double.NEGATIVE_INFINITY);
        return new Category(cells, byValue.thenComparing(Comparator.naturalOrder()));
    }

    public static String indicator(String column, String level) {
        return column + "=" + level;
    }

    /** Those that occur, in order. */
    public List<String> levels() {
        return levels;
    }

    public int levelOf(int row) {
        return levelOf[row];
    }

    /** A note on the levels that a model was not fitted to, if there are any. */
    public Optional<String> unseen(String name, List<String> fitted) {
        Set<String> known = Set.copyOf(fitted);
        List<String> unseen =
                levels.stream().filter(level -> !known.contains(level)).toList();
        return unseen.isEmpty()
                ? Optional.empty()
                : Optional.of("In '" + name + "' the model has not seen "
                        + unseen.stream().limit(MOST_LEVELS_SHOWN).collect(Collectors.joining("', '", "'", "'"))
                        + (unseen.size() > MOST_LEVELS_SHOWN
                                ? " and " + (unseen.size() - MOST_LEVELS_SHOWN) + " more"
                                : "")
                        + ", so those rows get no indicator.");
    }

    /** Such levels are not merged, since genotypes such as Aa and AA do differ. */
    Optional<String> caseWarning(String name) {
        List<String> alike = levels.stream()
                .collect(Collectors.groupingBy(
                        level -> level.toLowerCase(Locale.ROOT), TreeMap::new, Collectors.toList()))
                .values()
                .stream()
                .filter(spellings -> spellings.size() > 1)
                .map(spellings -> "'" + String.join("' and '", spellings) + "'")
                .toList();
        return alike.isEmpty()
                ? Optional.empty()
                : Optional.of("In '" + name + "', levels that differ only in case count as different: "
                        + alike.stream().limit(MOST_LEVELS_SHOWN).collect(Collectors.joining("; "))
                        + (alike.size() > MOST_LEVELS_SHOWN ? "; ..." : "")
                        + ". If they mean the same, spell them alike.");
    }

    Optional<String> dateWarning(String name) {
        boolean dates = levels.size() > FEW_DATES
                && levels.stream()
                                .filter(level -> !Arguments.isNumber(level) && IsoDates.isDate(level))
                                .count()
                        >= NEARLY_ALL * levels.size();
        return !dates
                ? Optional.empty()
                : Optional.of(
                        "'" + name + "' holds dates, and each of its " + levels.size()
                                + " became a level of its own, so the model knows no trend and nothing of later dates. Leave it out with --ignore, turn it into numbers, or name it in --categories if that is meant.");
    }

    /** Of two levels, the first needs no indicator. */
    int firstIndicated() {
        return levels.size() == 2 ? 1 : 0;
    }

    boolean isName() {
        return levels.size() > 2 && levels.size() >= NEARLY_ALL * levelOf.length;
    }

    private static String level(double code, @Nullable List<String> given, String name, int row) {
        if (Double.isNaN(code)) {
            return MISSING;
        }
        if (given == null && Double.isFinite(code)) {
            return BigDecimal.valueOf(code).stripTrailingZeros().toPlainString();
        }
        if (given == null || code != Math.rint(code) || code < 0 || code >= given.size()) {
            throw new BadInputException(
                    "In features, row " + (row + 1) + ", column '" + name + "': " + code + " is no level. Give "
                            + (given == null
                                    ? "a finite number"
                                    : "a place from 0 to " + (given.size() - 1) + " in the column's levels")
                            + ", or NaN where it is missing.");
        }
        String level = Normalizer.normalize(given.get((int) code).strip(), Normalizer.Form.NFC);
        return level.isEmpty() ? MISSING : level;
    }
}
