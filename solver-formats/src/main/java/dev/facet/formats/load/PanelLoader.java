package dev.facet.formats.load;

import dev.facet.core.BadInputException;
import dev.facet.core.Dataset;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;
import dev.facet.core.panel.Predictors;
import dev.facet.core.table.IsoDates;
import dev.facet.formats.source.Cells;
import dev.facet.formats.source.ReadOptions;
import dev.facet.formats.table.Table;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A panel of units and periods, long or wide, with the columns that its predictors name. */
public final class PanelLoader {
    private final Selection selection;
    private final Table table;
    private final ReadOptions options;
    private final Map<String, String> parameters = new HashMap<>();
    private final List<String> units;
    private final List<String> periods;

    private PanelLoader(Selection selection) {
        this.selection = selection;
        table = selection.table;
        options = selection.options;
        List<String> unnamed = Stream.of("unit", "time", "outcome")
                .filter(option -> options.get(option).isEmpty())
                .map(option -> "--" + option)
                .toList();
        if (!unnamed.isEmpty()) {
            throw table.refusal(
                    "name the panel's columns: give " + String.join(", ", unnamed) + ". " + table.listing());
        }
        units = filled(selection.take("unit", "the units"));
        periods = periods(selection.take("time", "the periods"));
    }

    public static Loaded read(Selection selection) {
        List<String> predictors =
                selection.options.get("predictors").map(Predictors::columnsIn).orElse(List.of());
        WidePanel wide = new WidePanel(selection);
        return new PanelLoader(wide.isWide() ? wide.toLong(predictors) : selection).load(predictors);
    }

    private Loaded load(List<String> predictors) {
        int outcome = selection.take("outcome", "the outcome");
        double[] outcomes = selection.withHoles(table, outcome).column(0);
        int[] kept = keptRows(outcome, outcomes);
        Dataset data = Dataset.EMPTY
                .with("outcome", Vectors.gather(outcomes, kept))
                .with("units", Arrays.stream(kept).mapToObj(units::get).toList())
                .with("periods", Arrays.stream(kept).mapToObj(periods::get).toList());
        if (!predictors.isEmpty()) {
            Matrix values = selection.withHoles(
                    table,
                    predictors.stream()
                            .mapToInt(name -> table.find(name, "--predictors"))
                            .toArray());
            data = data.with("covariates", predictors)
                    .with(
                            "covariates",
                            DenseMatrix.ofColumns(IntStream.range(0, predictors.size())
                                    .mapToObj(column -> Vectors.gather(values.column(column), kept))
                                    .toArray(double[][]::new)));
        }
        String content = Cells.count(kept.length, "row") + ", "
                + Cells.count(Set.copyOf(data.text("units")).size(), "unit") + ", outcome "
                + Cells.quote(table.name(outcome));
        return new Loaded(data, Loaded.of(data, table, content).summary(), parameters);
    }

    /** A panel must be balanced. The treated units cannot go, so their holes cost the period, and a donor's cost the donor. */
    private int[] keptRows(int outcome, double[] outcomes) {
        Set<String> excluded = named("exclude");
        if (!options.is("drop-missing", "true")) {
            int[] holes = Vectors.where(
                    outcomes.length, row -> !Double.isFinite(outcomes[row]) && !excluded.contains(units.get(row)));
            if (holes.length > 0) {
                throw table.refusal(
                        holes[0],
                        outcome,
                        "the outcome is missing or infinite. That is so for "
                                + Cells.some(Arrays.stream(holes)
                                        .mapToObj(units::get)
                                        .distinct()
                                        .toList()) + ". Fill it in, or leave out such units with --drop-missing.");
            }
            return Vectors.range(outcomes.length);
        }
        Map<String, Set<String>> known = new LinkedHashMap<>();
        for (int row = 0; row < outcomes.length; row++) {
            known.computeIfAbsent(units.get(row), unit -> new HashSet<>())
                    .addAll(Double.isNaN(outcomes[row]) ? Set.of() : Set.of(periods.get(row)));
        }
        Set<String> usable = known.values().stream().flatMap(Set::stream).collect(Collectors.toSet());
        for (String treated : named("treated")) {
            usable.retainAll(known.getOrDefault(treated, Set.of()));
            if (usable.isEmpty()) {
                throw table.refusal("the treated unit " + Cells.quote(treated)
                        + " has no outcome to follow. Choose another outcome.");
            }
        }
        List<String> incomplete = known.keySet().stream()
                .filter(unit -> !excluded.contains(unit)
                        && !known.getOrDefault(unit, Set.of()).containsAll(usable))
                .toList();
        note(
                "the periods that the treated lack: ",
                periods.stream()
                        .distinct()
                        .filter(period -> !usable.contains(period))
                        .toList());
        note("the incomplete units ", incomplete);
        Set<String> left = Set.copyOf(incomplete);
        return Vectors.where(
                outcomes.length, row -> usable.contains(periods.get(row)) && !left.contains(units.get(row)));
    }

    private void note(String what, List<String> names) {
        if (!names.isEmpty()) {
            table.notes.add("left out " + what + Cells.some(names));
        }
    }

    /** The units that an option names, in any case. */
    private Set<String> named(String option) {
        List<String> given = options.get(option).stream()
                .flatMap(String::lines)
                .map(String::strip)
                .toList();
        Set<String> all = Set.copyOf(units);
        return all.stream()
                .filter(unit -> given.stream()
                        .anyMatch(name -> all.contains(name) ? name.equals(unit) : name.equalsIgnoreCase(unit)))
                .collect(Collectors.toCollection(TreeSet::new));
    }

    private List<String> filled(int column) {
        return table.requireFilled(table.texts(column), column);
    }

    /** Dates among the parameters are rewritten as the periods are. */
    private List<String> periods(int column) {
        List<String> cells = filled(column);
        if (!table.isText(column) || (table.isLabelled(column) && !IsoDates.isDate(cells.get(0)))) {
            return Cells.names(selection.strictNumbers(column).column(0));
        }
        Dates dates = new Dates(cells);
        boolean dayFirst = dates.isDayFirst(options, false, (row, reason) -> table.refusal(row, column, reason));
        UnaryOperator<String> iso = date -> IsoDates.iso(date, dayFirst)
                .orElseThrow(() ->
                        new BadInputException("A period in --start or --predictors must be a date like the file's, not "
                                + Cells.quote(date) + "."));
        options.get("start").ifPresent(start -> parameters.put("start", iso.apply(start)));
        options.get("predictors").ifPresent(list -> parameters.put("predictors", Predictors.withPeriods(list, iso)));
        return dates.iso(dayFirst);
    }
}
