package dev.facet.core.regression;

import dev.facet.core.Dataset;
import dev.facet.core.job.Details;
import dev.facet.core.objective.Loss;

/** What sets the lasso and logistic regression apart. */
public interface TargetKind {
    /** The target as the loss wants it. Refuses one that does not suit this kind. */
    double[] response(double[] target, double[] weights);

    /** A part of the intercept that can be taken out of the response beforehand, so that no digits are lost to it. */
    double offset(double[] response, double[] weights);

    Loss loss(double[] response, double[] weights);

    /** One row's loss, written plainly, for held-out rows. */
    double term(double prediction, double response);

    /** Rows of one stratum are spread evenly over the folds. */
    double stratum(double response);

    void describe(Dataset data, double[] target, Details details);
}
