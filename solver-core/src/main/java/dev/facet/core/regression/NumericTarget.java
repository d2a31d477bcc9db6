package dev.facet.core.regression;

import dev.facet.core.Dataset;
import dev.facet.core.job.Details;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.objective.Loss;
import dev.facet.core.objective.SquaredLoss;

/** A target of numbers, under the squared error. */
public final class NumericTarget implements TargetKind {

    @Override
    public double[] response(double[] target, double[] weights) {
        return target;
    }

    /** The mean, measured from one of the values, so that a constant target leaves exact zeros. */
    @Override
    public double offset(double[] response, double[] weights) {
        double origin = response[Vectors.indexOfGreatest(weights)];
        double sum = 0;
        for (int row = 0; row < response.length; row++) {
            sum += weights[row] * (response[row] - origin);
        }
        return origin + sum / Vectors.sum(weights);
    }

    @Override
    public Loss loss(double[] response, double[] weights) {
        return new SquaredLoss(response, weights);
    }

    @Override
    public double term(double prediction, double response) {
        return (prediction - response) * (prediction - response);
    }

    @Override
    public double stratum(double response) {
        return 0;
    }

    @Override
    public void describe(Dataset data, double[] target, Details details) {}
}
