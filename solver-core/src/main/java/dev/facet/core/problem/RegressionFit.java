package dev.facet.core.problem;

import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.Matrix;
import dev.facet.core.objective.Loss;
import dev.facet.core.objective.LossObjective;
import dev.facet.core.set.L1Ball;
import dev.facet.core.solver.Task;
import java.util.Arrays;

/** A regression on one weighting of the rows: its scaling, its objective, and the way back to the data's units. */
final class RegressionFit {
    private final Family family;
    private final Matrix features;
    private final double[] response;
    private final double[] weights;
    private final boolean hasIntercept;
    private final double offset;
    private final double emptyLoss;
    private final ScaledColumns scaling;
    private final LossObjective objective;

    RegressionFit(
            Family family,
            Matrix features,
            double[] rawResponse,
            double[] weights,
            Scaling kind,
            boolean hasIntercept,
            Kernels kernels) {
        this.family = family;
        this.features = features;
        this.weights = weights;
        this.hasIntercept = hasIntercept;
        offset = hasIntercept ? family.offset(rawResponse, weights) : 0;
        response = rawResponse.clone();
        Vectors.add(-offset, response);
        scaling = new ScaledColumns(features, weights, kind, hasIntercept, kernels);
        Loss loss = family.loss(response, weights);
        emptyLoss = loss.evaluate(new double[response.length], new double[response.length]);
        objective = new LossObjective(scaling.design(kernels), loss, hasIntercept, null, emptyLoss, kernels);
    }

    Task task(double tau) {
        L1Ball ball = L1Ball.of(features.columns(), tau);
        return new Task(objective, ball, ball.center());
    }

    double[] coefficients(double[] point) {
        double[] coefficients = new double[point.length];
        Arrays.setAll(coefficients, column -> point[column] * scaling.scales[column]);
        return coefficients;
    }

    /** Shifted columns leave a constant in the data's own units, even where no intercept is fitted. */
    double intercept(double[] point) {
        objective.reset(point);
        return offset + objective.intercept() - Kernels.portable().dot(scaling.shifts, coefficients(point));
    }

    /** The penalty on the l1 norm that gives the same solution. */
    double multiplier(double[] point) {
        objective.reset(point);
        double[] gradient = objective.gradient();
        return Math.max(gradient[Vectors.indexOfGreatest(gradient)], -gradient[Vectors.indexOfLeast(gradient)]);
    }

    /** The loss of other rows at the last solution. */
    double lossOn(double[] otherWeights) {
        double sum = 0;
        for (int row = 0; row < response.length; row++) {
            sum += otherWeights[row] == 0
                    ? 0
                    : otherWeights[row] * family.term(objective.predictions()[row], response[row]);
        }
        return sum;
    }

    /** Judges the model as it is reported: coefficients and an intercept in the data's own units. */
    Plain.Finding recompute(double tau, double[] point, double intercept) {
        int rows = response.length;
        double[] products = Plain.times(features, coefficients(point));
        double[] predictions = Plain.each(rows, row -> products[row] + (intercept - offset));
        double[] derivatives =
                Plain.each(rows, row -> weights[row] * family.derivative(predictions[row], response[row]));
        double[] raw = Plain.transposedTimes(features, derivatives);
        double total = Vectors.sum(derivatives);
        double[] gradient = Plain.each(
                point.length, column -> (raw[column] - scaling.shifts[column] * total) * scaling.scales[column]);
        double value = Plain.dot(weights, Plain.each(rows, row -> family.term(predictions[row], response[row])));
        L1Ball ball = L1Ball.of(point.length, tau);
        // The gap says nothing of the intercept, so what a better one would gain counts too.
        double gap = ball.gap(point, gradient) + (hasIntercept ? total * total / Vectors.sum(weights) : 0);
        double[] sizes = Plain.each(
                rows, row -> weights[row] * (Math.abs(products[row]) + Math.abs(intercept) + Math.abs(response[row])));
        double[] magnitudes = new double[point.length];
        features.forEach(
                (row, column, entry) -> magnitudes[column] += Math.abs(entry * sizes[row] * scaling.scales[column]));
        return new Plain.Finding(
                ball.infeasibility(point),
                value,
                Math.min(value, gap),
                emptyLoss,
                tau * magnitudes[Vectors.indexOfGreatest(magnitudes)]);
    }
}
