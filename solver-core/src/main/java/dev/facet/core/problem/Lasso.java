package dev.facet.core.problem;

import dev.facet.core.Dataset;
import dev.facet.core.Layout;
import dev.facet.core.ProblemType;
import dev.facet.core.generate.LassoGenerator;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.Matrix;
import dev.facet.core.objective.Loss;
import dev.facet.core.objective.SquaredLoss;
import java.util.Optional;

/** Least squares with the coefficients' magnitudes summing to at most tau. */
public final class Lasso {
    private static final Family SQUARED = new Family() {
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
        public double derivative(double prediction, double response) {
            return 2 * (prediction - response);
        }

        @Override
        public double stratum(double response) {
            return 0;
        }

        @Override
        public void describe(Dataset data, double[] target, Details details) {}
    };

    public static final ProblemType TYPE = new ProblemType(
            "lasso",
            "|Ax + intercept - b|^2 with |x|_1 <= tau",
            "lasso examples/houses.csv --target price --scale standard --tau 120",
            Layout.SUPERVISED,
            Regression.PARAMETERS,
            Optional.of(new LassoGenerator()),
            (data, arguments) -> new Regression(SQUARED, data, arguments));

    private Lasso() {}

    /** With an intercept, no scaling, and tau chosen by cross-validation until a radius is given. */
    public static Regression of(Matrix features, double[] target) {
        return Regression.of(SQUARED, features, target);
    }
}
