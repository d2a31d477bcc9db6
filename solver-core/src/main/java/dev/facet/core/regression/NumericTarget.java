package dev.facet.core.regression;

import dev.facet.core.Arguments;
import dev.facet.core.Dataset;
import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.objective.Loss;
import dev.facet.core.objective.SquaredLoss;
import java.util.List;

/** A target of numbers, under the squared error. */
public final class NumericTarget implements TargetKind {

    @Override
    public double[] response(Dataset data, double[] target, double[] weights, Arguments arguments) {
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
    public Loss loss(double[] response, double[] weights, Kernels kernels) {
        return new SquaredLoss(response, weights);
    }

    @Override
    public double divisor() {
        return 2;
    }

    @Override
    public double greatestCurvature() {
        return 2;
    }

    @Override
    public double negligibleLoss() {
        return 1e-24;
    }

    @Override
    public String qualityName() {
        return "r_squared";
    }

    @Override
    public double quality(Fit.Score score, double[] response, double[] weights) {
        double mean = offset(response, weights);
        double squares = 0;
        for (int row = 0; row < response.length; row++) {
            squares += weights[row] * (response[row] - mean) * (response[row] - mean);
        }
        return 1 - score.meanLoss() * Vectors.sum(weights) / squares;
    }

    @Override
    public List<String> classes(Dataset data, double[] target, Arguments arguments) {
        return List.of();
    }
}
