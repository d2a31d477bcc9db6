package dev.facet.core.regression;

import dev.facet.core.Arguments;
import dev.facet.core.Dataset;
import dev.facet.core.kernel.Kernels;
import dev.facet.core.objective.LogisticLoss;
import dev.facet.core.objective.Loss;
import dev.facet.core.table.Labels;
import java.util.List;

/** A target of two labels, under the log loss.  */
public final class BinaryTarget implements TargetKind {

    @Override
    public double[] response(Dataset data, double[] target, double[] weights, Arguments arguments) {
        return Labels.signs(data, target, weights, arguments);
    }

    @Override
    public double offset(double[] response, double[] weights) {
        return 0;
    }

    @Override
    public Loss loss(double[] response, double[] weights, Kernels kernels) {
        return new LogisticLoss(response, weights, kernels);
    }

    @Override
    public double divisor() {
        return 1;
    }

    @Override
    public double greatestCurvature() {
        return 0.25;
    }

    @Override
    public double negligibleLoss() {
        return 1e-3;
    }

    @Override
    public String qualityName() {
        return "accuracy";
    }

    @Override
    public double quality(Fit.Score score, double[] response, double[] weights) {
        return score.agreeing() / score.weight();
    }

    @Override
    public List<String> classes(Dataset data, double[] target, Arguments arguments) {
        return Labels.classes(data, target, arguments);
    }
}
