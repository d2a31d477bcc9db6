package dev.facet.core.regression;

import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.Matrix;
import dev.facet.core.objective.CurvedObjective;
import dev.facet.core.objective.Loss;
import dev.facet.core.objective.LossObjective;
import dev.facet.core.table.Imputation;
import dev.facet.core.table.Moments;
import dev.facet.core.table.ScaledColumns;
import java.util.Optional;

/** A regression on one weighting of the rows: its scaling, its objective, and the way back to the data's units. */
final class RowFit implements Fit {
    final ScaledColumns scaling;

    /** The part of the intercept that is taken out of the response beforehand. */
    final double offset;

    private final RegressionInput input;
    private final double[] response;
    private final double[] weights;
    private final Kernels kernels;
    private final LossObjective objective;
    private final double unit;
    private final int[] heldOutRows;

    /** Missing numbers among the features are filled from the rows that have weight, if that was asked for. */
    RowFit(RegressionInput input, Matrix features, double[] weights, Optional<Moments> known, Kernels kernels) {
        this.input = input;
        this.weights = weights;
        this.kernels = kernels;
        offset = input.hasIntercept ? input.kind.offset(input.response, weights) : 0;
        response = input.response.clone();
        Vectors.add(-offset, response);
        Matrix filled = input.imputes ? Imputation.fill(features, Imputation.means(features, weights)) : features;
        scaling = new ScaledColumns(filled, weights, input.scale, input.hasIntercept, known, kernels);
        Loss loss = input.kind.loss(response, weights, kernels);
        double emptyLoss = loss.evaluate(new double[response.length], new double[response.length]);
        objective = new LossObjective(scaling.design(kernels), loss, input.hasIntercept, null, emptyLoss, kernels);
        unit = 1 / (input.kind.divisor() * Vectors.sum(weights));
        heldOutRows = Vectors.where(weights.length, row -> weights[row] < input.weights[row]);
    }

    @Override
    public CurvedObjective objective() {
        return objective;
    }

    @Override
    public double unit() {
        return unit;
    }

    @Override
    public Score heldOut(double[] point) {
        double[] predictions = Vectors.gather(objective.predictions(), heldOutRows);
        double[] responses = Vectors.gather(response, heldOutRows);
        double[] rowWeights = Vectors.gather(input.weights, heldOutRows);
        double loss =
                input.kind.loss(responses, rowWeights, kernels).evaluate(predictions, new double[predictions.length]);
        return score(loss, predictions, responses, rowWeights);
    }

    /** How the point does on the rows that it was fitted to. */
    Score fitted(double[] point) {
        return score(objective.reset(point), objective.predictions(), response, weights);
    }

    /** Shifted columns leave a constant in the data's own units, even where no intercept is fitted. */
    double intercept(double[] point) {
        objective.reset(point);
        double shift = 0;
        for (int column = 0; column < point.length; column++) {
            if (point[column] != 0) {
                shift += scaling.shifts[column] * (point[column] * scaling.scales[column]);
            }
        }
        return offset + objective.intercept() - shift;
    }

    private static Score score(double loss, double[] predictions, double[] responses, double[] rowWeights) {
        double agreeing = 0;
        for (int row = 0; row < predictions.length; row++) {
            agreeing += (predictions[row] >= 0) == (responses[row] > 0) ? rowWeights[row] : 0;
        }
        return new Score(Vectors.sum(rowWeights), loss, agreeing);
    }
}
