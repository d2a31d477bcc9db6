package dev.facet.core.regression;

import dev.facet.core.SparseVector;
import dev.facet.core.job.Details;
import dev.facet.core.kernel.Vectors;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;

/** The solutions along a path, as the result's details show them. */
final class PathTable {
    /** The details follow this many coefficients, the largest. */
    private static final int MOST_CURVES = 200;

    private final List<Row> rows = new ArrayList<>();

    record Row(double tau, double lambda, double objective, SparseVector solution) {}

    void add(Row row) {
        rows.add(row);
    }

    void set(int place, Row row) {
        rows.set(place, row);
    }

    Row get(int place) {
        return rows.get(place);
    }

    double[] column(ToDoubleFunction<Row> entry) {
        return rows.stream().mapToDouble(entry).toArray();
    }

    /** The scales turn a solution into the data's own units. */
    Details details(IntFunction<String> names, double[] scales) {
        Map<Integer, double[]> curves = new TreeMap<>();
        for (int place = 0; place < rows.size(); place++) {
            int[] indices = rows.get(place).solution().indices();
            double[] values = rows.get(place).solution().values();
            for (int entry = 0; entry < indices.length; entry++) {
                curves.computeIfAbsent(indices[entry], column -> new double[rows.size()])[place] = values[entry];
            }
        }
        Details weights = new Details();
        curves.entrySet().stream()
                .sorted(Comparator.comparingDouble(curve -> -Vectors.sumOfMagnitudes(curve.getValue())))
                .limit(MOST_CURVES)
                .forEach(curve -> weights.put(
                        names.apply(curve.getKey()),
                        Vectors.of(rows.size(), place -> curve.getValue()[place] * scales[curve.getKey()])));
        return new Details()
                .put("tau", column(Row::tau))
                .put("lambda", column(Row::lambda))
                .put("objective", column(Row::objective))
                .put("support", column(row -> row.solution().indices().length))
                .put("weights", weights);
    }

    /** The table of cross-validation along this path. */
    Details withLosses(double[] losses, double[] errors) {
        return new Details()
                .put("tau", column(Row::tau))
                .put("lambda", column(Row::lambda))
                .put("mean_loss", losses)
                .put("standard_error", errors);
    }
}
