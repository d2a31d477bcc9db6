package dev.facet.core.audit;

import dev.facet.core.Audit;
import dev.facet.core.Options;
import dev.facet.core.Result;
import dev.facet.core.linear.Matrix;
import dev.facet.core.set.L1Ball;
import java.util.DoubleSummaryStatistics;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Recomputes a regression as it is reported: coefficients and an intercept in the data's own units. */
public final class RegressionAudit {
    private final Matrix features;
    private final double[] response;
    private final double[] weights;
    private final boolean logistic;
    private final boolean hasIntercept;
    private final double[] shifts;
    private final double[] scales;

    /** A logistic response is 1 or -1. */
    public RegressionAudit(
            Matrix features, double[] response, double[] weights, boolean logistic, String scale, boolean hasIntercept) {
        this.features = features;
        this.response = response;
        this.weights = weights;
        this.logistic = logistic;
        this.hasIntercept = hasIntercept;
        shifts = new double[features.columns()];
        scales = new double[features.columns()];
        IntStream.range(0, shifts.length).forEach(column -> fitScaling(column, scale));
    }

    public Audit of(Restraint r, IntFunction<String> names, Result result, Options options) { double tau = r.tau; double intercept = (Double) result.details().get("intercept");
        int rows = response.length;
        double[] point = Loops.point(result, scales.length);
        double[] products = Loops.times(features, Loops.each(point.length, column -> point[column] * scales[column]));
        double[] derivatives = Loops.each(rows, row -> weights[row] * derivative(products[row] + intercept, row));
        double[] raw = Loops.transposedTimes(features, derivatives);
        double total = Loops.sum(derivatives);
        double[] gradient = Loops.each(point.length, column -> (raw[column] - shifts[column] * total) * scales[column]);
        double value = Loops.dot(weights, Loops.each(rows, row -> term(products[row] + intercept, row)));
        double level = hasIntercept && !logistic ? Loops.dot(weights, response) / Loops.sum(weights) : 0;
        L1Ball ball = L1Ball.of(point.length, tau);
        // The gap says nothing of the intercept, so what a better one would gain counts too.
        double gap = ball.gap(point, gradient) + (hasIntercept ? total * total / Loops.sum(weights) : 0);
        double[] magnitudes = new double[point.length];
        features.forEach((row, column, entry) -> magnitudes[column] += Math.abs(entry * scales[column])
                * weights[row]
                * (Math.abs(products[row]) + Math.abs(intercept) + Math.abs(response[row] - level)));
        return new Finding(
                        ball.infeasibility(point),
                        value,
                        Math.min(value, gap),
                        Loops.dot(weights, Loops.each(rows, row -> term(level, row))),
                        tau * Loops.largest(magnitudes))
                .judge(result, options);
    }

    private void fitScaling(int column, String scale) {
        double[] entries = features.column(column);
        double mean = hasIntercept || scale.equals("standard") ? Loops.dot(weights, entries) / Loops.sum(weights) : 0;
        double length =
                Math.sqrt(Loops.dot(weights, Loops.each(entries.length, row -> Math.pow(entries[row] - mean, 2))));
        double spread = length / Math.sqrt(Loops.sum(weights));
        shifts[column] = hasIntercept ? mean : 0;
        scales[column] = scale.equals("none") ? 1 : 1 / (scale.equals("standard") ? spread : length);
        if (scale.equals("minmax")) {
            DoubleSummaryStatistics range = IntStream.range(0, entries.length)
                    .filter(row -> weights[row] > 0)
                    .mapToDouble(row -> entries[row])
                    .summaryStatistics();
            shifts[column] = range.getMin();
            scales[column] = range.getMax() == range.getMin() ? 0 : 1 / (range.getMax() - range.getMin());
        } else if (spread <= 1e-14 * Math.abs(mean)) {
            scales[column] = hasIntercept ? 0 : 1;
        }
    }

    private double term(double prediction, int row) {
        return logistic
                ? Math.max(0, -response[row] * prediction) + Math.log1p(Math.exp(-Math.abs(prediction)))
                : Math.pow(prediction - response[row], 2);
    }

    private double derivative(double prediction, int row) {
        return logistic
                ? -response[row] / (1 + Math.exp(response[row] * prediction))
                : 2 * (prediction - response[row]);
    }
}
