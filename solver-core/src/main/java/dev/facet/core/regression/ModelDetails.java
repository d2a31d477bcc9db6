package dev.facet.core.regression;

import dev.facet.core.Numbers;
import dev.facet.core.job.Details;
import dev.facet.core.kernel.Vectors;
import java.util.Optional;

/** A fitted model in the data's own terms: all that a reader, or a prediction, needs. */
final class ModelDetails {
    /** Columns whose spreads differ by this factor make an unscaled penalty a matter of their units. */
    private static final double UNLIKE = 1000;

    /** A mean log loss that only weights on their way to infinity reach. */
    private static final double SEPARATED = 1e-12;

    private ModelDetails() {}

    static Details of(RegressionSettings input, Rows rows, PathTable.Row row) {
        double[] point = row.solution().toDense();
        int[] support = row.solution().indices();
        double[] scales = rows.scaling().scales;
        double[] weights = Vectors.of(support.length, place -> point[support[place]] * scales[support[place]]);
        Details details = Details.withWeights(weights, place -> input.encoding.name(support[place]))
                .put("intercept", rows.intercept(point))
                .put("tau", row.tau())
                .put("lambda", row.lambda())
                .put("multiplier", row.lambda() / rows.whole().unit());
        if (!rows.classes().isEmpty()) {
            details.put("classes", rows.classes());
        }
        Fit.Score fitted = rows.fitted(point);
        details.put(input.kind.qualityName(), rows.quality(fitted));
        if (!rows.classes().isEmpty() && fitted.meanLoss() < SEPARATED) {
            details.note(
                    "The model separates the classes completely, so its weights' size is arbitrary. To restrain them, give every column a positive factor, and a larger lambda or a smaller tau.");
        }
        details.putAll(input.encoding.details());
        details.putAll(rows.reading(point));
        unlikeUnits(input, rows.scaling().spreads).ifPresent(details::note);
        return details;
    }

    private static Optional<String> unlikeUnits(RegressionSettings input, double[] spreads) {
        if (!input.scale.equals("none") || !input.hasIntercept) {
            return Optional.empty();
        }
        int widest = Vectors.indexOfLeast(
                Vectors.of(spreads.length, column -> input.penalty.factor(column) > 0 ? -spreads[column] : 0));
        int narrowest = Vectors.indexOfLeast(Vectors.of(
                spreads.length,
                column -> spreads[column] > 0 && input.penalty.factor(column) > 0
                        ? spreads[column]
                        : Double.POSITIVE_INFINITY));
        return spreads[narrowest] > 0 && spreads[widest] >= UNLIKE * spreads[narrowest]
                ? Optional.of(
                        "The spread of '" + input.encoding.name(widest) + "' is "
                                + Numbers.brief(spreads[widest] / spreads[narrowest]) + " times that of '"
                                + input.encoding.name(narrowest)
                                + "', so the columns' units decide which are penalised most. Give --scale standard to treat them alike.")
                : Optional.empty();
    }
}
