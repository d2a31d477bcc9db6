package dev.facet.core.regression;

import dev.facet.core.Arguments;
import dev.facet.core.Dataset;
import dev.facet.core.kernel.Kernels;
import dev.facet.core.objective.Loss;
import java.util.List;

/** What sets the lasso and logistic regression apart. */
public interface TargetKind {
    /** The target as the loss wants it. Refuses one that does not suit this kind. */
    double[] response(Dataset data, double[] target, double[] weights, Arguments arguments);

    /** A part of the intercept that can be taken out of the response beforehand, so that no digits are lost to it. */
    double offset(double[] response, double[] weights);

    Loss loss(double[] response, double[] weights, Kernels kernels);

    /** What the penalised form divides a row's loss by. */
    double divisor();

    /** The greatest second derivative of a row's loss. */
    double greatestCurvature();

    /** The fraction of the empty model's loss below which a fit is as good as perfect. */
    double negligibleLoss();

    /** The name of the figure that says how well a model predicts, which is 1 at best. */
    String qualityName();

    double quality(Fit.Score score, double[] response, double[] weights);

    /** The names of the negative and the positive class; empty where the target is a number. */
    List<String> classes(Dataset data, double[] target, Arguments arguments);
}
