package dev.facet.core.regression;

import dev.facet.core.Numbers;
import dev.facet.core.job.Details;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.Matrix;
import dev.facet.core.table.Imputation;
import java.util.Arrays;
import java.util.Optional;

/** A fitted model in the data's own terms: all that a reader, or a prediction, needs. */
final class ModelDetails {
    /** Columns whose spreads differ by this factor make an unscaled penalty a matter of their units. */
    private static final double UNLIKE = 1000;

    /** A mean log loss that only weights on their way to infinity reach. */
    private static final double SEPARATED = 1e-12;

    private ModelDetails() {}

    static Details of(RegressionInput input, Matrix features, RowFit fit, PathTable.Row row) {
        double[] point = row.solution().toDense();
        Details details = Details.withWeights(fit.coefficients(point), input.encoding::name)
                .put("intercept", fit.intercept(point))
                .put("tau", row.tau())
                .put("lambda", row.lambda())
                .put("multiplier", row.lambda() / fit.unit());
        if (!input.classes.isEmpty()) {
            details.put("classes", input.classes);
        }
        Fit.Score fitted = fit.fitted(point);
        details.put(input.kind.qualityName(), input.kind.quality(fitted, input.response, input.weights));
        if (!input.classes.isEmpty() && fitted.meanLoss() < SEPARATED) {
            details.note(
                    "The model separates the classes completely, so its weights' size is arbitrary. To restrain them, give every column a positive factor, and a larger lambda or a smaller tau.");
        }
        if (!input.encoding.levels().isEmpty()) {
            Details levels = new Details();
            input.encoding.levels().forEach(levels::put);
            details.put("categories", levels);
        }
        if (input.imputes) {
            double[] means = Imputation.means(features, input.weights);
            Details imputed = new Details();
            Arrays.stream(input.encoding.numbers())
                    .filter(feature -> point[feature] != 0)
                    .forEach(feature -> imputed.put(input.encoding.name(feature), means[feature]));
            details.put("imputed", imputed);
        }
        unlikeUnits(input, fit.scaling.spreads).ifPresent(details::note);
        return details;
    }

    private static Optional<String> unlikeUnits(RegressionInput input, double[] spreads) {
        if (!input.scale.equals("none")) {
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
