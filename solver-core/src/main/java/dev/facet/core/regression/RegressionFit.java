package dev.facet.core.regression;

import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.Matrix;
import dev.facet.core.objective.Loss;
import dev.facet.core.objective.LossObjective;
import dev.facet.core.set.L1Ball;
import dev.facet.core.solver.Task;
import java.util.Arrays;

/** A regression on one weighting of the rows: its scaling, its objective, and the way back to the data's units. */
public final class RegressionFit {
    private final TargetKind kind;
    private final Matrix features;
    private final double[] response;
    private final double offset;
    private final ScaledColumns scaling;
    private final LossObjective objective;

    public RegressionFit(
            TargetKind kind,
            Matrix features,
            double[] rawResponse,
            double[] weights,
            String scale,
            boolean hasIntercept,
            Kernels kernels) {
        this.kind = kind;
        this.features = features;
        offset = hasIntercept ? kind.offset(rawResponse, weights) : 0;
        response = rawResponse.clone();
        Vectors.add(-offset, response);
        scaling = new ScaledColumns(features, weights, scale, hasIntercept, kernels);
        Loss loss = kind.loss(response, weights);
        double emptyLoss = loss.evaluate(new double[response.length], new double[response.length]);
        objective = new LossObjective(scaling.design(kernels), loss, hasIntercept, null, emptyLoss, kernels);
    }

    public Task task(double tau) {
        L1Ball ball = L1Ball.of(features.columns(), tau);
        return new Task(objective, ball, ball.center());
    }

    public double[] coefficients(double[] point) {
        double[] coefficients = new double[point.length];
        Arrays.setAll(coefficients, column -> point[column] * scaling.scales[column]);
        return coefficients;
    }

    /** Shifted columns leave a constant in the data's own units, even where no intercept is fitted. */
    public double intercept(double[] point) {
        objective.reset(point);
        return offset + objective.intercept() - Kernels.portable().dot(scaling.shifts, coefficients(point));
    }

    /** The penalty on the l1 norm that gives the same solution. */
    public double multiplier(double[] point) {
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
                    : otherWeights[row] * kind.term(objective.predictions()[row], response[row]);
        }
        return sum;
    }
}
