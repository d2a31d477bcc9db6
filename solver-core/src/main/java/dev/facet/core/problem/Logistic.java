package dev.facet.core.problem;

import dev.facet.core.Layout;
import dev.facet.core.ProblemType;
import dev.facet.core.linear.Matrix;
import dev.facet.core.regression.BinaryTarget;
import java.util.Optional;

/** Logistic regression with the coefficients' magnitudes summing to at most tau. The larger label is the positive class. */
public final class Logistic {

    public static final ProblemType TYPE = new ProblemType(
            "logistic",
            "sum log(1 + exp(-y (a'x + intercept))) with |x|_1 <= tau, or a penalty",
            "logistic examples/churn.csv --target left --scale standard",
            Layout.LABELLED,
            Regression.PARAMETERS,
            Optional.empty(),
            (data, arguments) -> new Regression(new BinaryTarget(), data, arguments));

    private Logistic() {}

    /** With an intercept, no scaling, and tau chosen by cross-validation until a radius is given. */
    public static Regression of(Matrix features, double[] labels) {
        return Regression.of(new BinaryTarget(), features, labels);
    }
}
