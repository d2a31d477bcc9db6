package dev.facet.core.panel;

import dev.facet.core.Arguments;
import dev.facet.core.BadInputException;
import dev.facet.core.Dataset;
import dev.facet.core.job.Inputs;
import dev.facet.core.kernel.Vectors;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntFunction;
import java.util.stream.Collectors;

/** A long panel laid out as one series for each unit, in order of time. */
public final class Panel {
    public final List<String> units;
    public final List<String> periods;
    public final double[][] series;
    private final Comparator<String> order;
    private final boolean numeric;

    public Panel(Dataset data) {
        List<String> unitOf = data.text("units").stream().map(String::strip).toList();
        double[] outcomes = Inputs.vector(data, "outcome", unitOf.size(), "rows of units");
        IntFunction<String> periodOf = Inputs.names(data, "periods", outcomes.length);
        numeric = data.text("periods").stream().allMatch(Arguments::isNumber);
        order = numeric ? Comparator.comparingDouble(Double::parseDouble) : Comparator.naturalOrder();
        units = List.copyOf(new LinkedHashSet<>(unitOf));
        Set<String> distinct = new TreeSet<>(order);
        distinct.addAll(data.text("periods"));
        periods = List.copyOf(distinct);
        Map<String, Map<String, Double>> cells = new HashMap<>();
        for (int row = 0; row < outcomes.length; row++) {
            if (cells.computeIfAbsent(unitOf.get(row), unit -> new TreeMap<>(order))
                            .put(periodOf.apply(row), outcomes[row])
                    != null) {
                throw new BadInputException("'" + unitOf.get(row) + "' has two outcomes for " + periodOf.apply(row)
                        + "; the second is in row " + (row + 1) + ". Keep one.");
            }
        }
        series = units.stream()
                .map(unit -> complete(unit, Objects.requireNonNull(cells.get(unit))))
                .toArray(double[][]::new);
    }

    public int unit(String name) {
        int exact = units.indexOf(name);
        int[] alike = Vectors.where(units.size(), unit -> units.get(unit).equalsIgnoreCase(name));
        if (exact < 0 && alike.length != 1) {
            throw new BadInputException("There is no unit '" + name + "'. The units are "
                    + units.stream().limit(60).collect(Collectors.joining(", ")) + (units.size() > 60 ? ", ..." : "."));
        }
        return exact >= 0 ? exact : alike[0];
    }

    public int periodsBefore(String start) {
        String span = "The periods run from " + periods.get(0) + " to " + periods.get(periods.size() - 1) + ".";
        if (numeric && !Arguments.isNumber(start)) {
            throw new BadInputException("start must be a number like the periods, not '" + start + "'. " + span);
        }
        int before = (int) periods.stream()
                .filter(period -> order.compare(period, start) < 0)
                .count();
        if (before == 0 || before == periods.size()) {
            throw new BadInputException("start, the first treated period, is " + start + ", which leaves no period "
                    + (before == 0 ? "before it. " : "from it on. ") + span);
        }
        return before;
    }

    private double[] complete(String unit, Map<String, Double> outcomes) {
        return periods.stream()
                .mapToDouble(period -> {
                    Double outcome = outcomes.get(period);
                    if (outcome == null) {
                        throw new BadInputException("'" + unit + "' has no outcome for " + period
                                + ". Every unit needs every period: fill it in, or leave out the unit or the period.");
                    }
                    return outcome;
                })
                .toArray();
    }
}
