package dev.facet.core.problem;

import dev.facet.core.BadInputException;
import dev.facet.core.Result;
import dev.facet.core.linear.Matrix;
import dev.facet.core.operator.StoredOperator;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A fitted lasso, logistic or least-squares model in the data's own units.
 *
 * @param weights the non-zero coefficients by column name
 * @param intercept the constant
 * @param classes the negative and the positive class of a logistic model; otherwise empty
 */
public record LinearModel(Map<String, Double> weights, double intercept, List<String> classes) {
    /** Reads the model from a result's details. */
    public static LinearModel of(Result result) {
        Map<String, Double> weights = new LinkedHashMap<>();
        if (result.details().containsKey("targets") || !(result.details().get("weights") instanceof Map<?, ?> named)) {
            throw new BadInputException("The result holds no single linear model.");
        }
        named.forEach((name, weight) -> weights.put(name.toString(), ((Number) weight).doubleValue()));
        List<?> classes = result.details().get("classes") instanceof List<?> list ? list : List.of();
        return new LinearModel(
                weights,
                result.details().get("intercept") instanceof Number number ? number.doubleValue() : 0,
                classes.stream().map(Object::toString).toList());
    }

    /**
     * The prediction for each row, or for a logistic model the probability of the positive class.
     *
     * @param columns a column for each of the weights, in their order
     */
    public double[] predict(Matrix columns) {
        if (columns.columns() != weights.size()) {
            throw new BadInputException(
                    "The model has " + weights.size() + " weights, and the data " + columns.columns() + " columns.");
        }
        double[] products = StoredOperator.times(
                columns,
                weights.values().stream().mapToDouble(Double::doubleValue).toArray());
        return Arrays.stream(products)
                .map(product -> classes.isEmpty() ? product + intercept : 1 / (1 + Math.exp(-product - intercept)))
                .toArray();
    }
}
