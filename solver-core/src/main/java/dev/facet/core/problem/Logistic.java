package dev.facet.core.problem;

import dev.facet.core.BadInputException;
import dev.facet.core.Dataset;
import dev.facet.core.Layout;
import dev.facet.core.Numbers;
import dev.facet.core.ProblemType;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.Matrix;
import dev.facet.core.objective.LogisticLoss;
import dev.facet.core.objective.Loss;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** Logistic regression with the coefficients' magnitudes summing to at most tau. The larger label is the positive class. */
public final class Logistic {
    private static final int MOST_LABELS_SHOWN = 6;

    private static final Family BINOMIAL = new Family() {
        @Override
        public double[] response(double[] target, double[] weights) {
            double least = target[Vectors.indexOfLeast(target)];
            double greatest = target[Vectors.indexOfGreatest(target)];
            if (least == greatest || Arrays.stream(target).anyMatch(label -> label != least && label != greatest)) {
                List<String> labels = Arrays.stream(target)
                        .distinct()
                        .sorted()
                        .mapToObj(Numbers::text)
                        .toList();
                throw new BadInputException("logistic needs exactly two labels, but the target has " + labels.size()
                        + ": "
                        + String.join(", ", labels.subList(0, Math.min(labels.size(), MOST_LABELS_SHOWN)))
                        + (labels.size() > MOST_LABELS_SHOWN ? ", ..." : "")
                        + ". Choose another target, or merge classes.");
            }
            double[] signs = new double[target.length];
            Arrays.setAll(signs, row -> target[row] == greatest ? 1 : -1);
            return signs;
        }

        @Override
        public double offset(double[] response, double[] weights) {
            return 0;
        }

        @Override
        public Loss loss(double[] response, double[] weights) {
            return new LogisticLoss(response, weights);
        }

        @Override
        public double term(double prediction, double response) {
            return Math.max(0, -response * prediction) + Math.log1p(Math.exp(-Math.abs(prediction)));
        }

        @Override
        public double derivative(double prediction, double response) {
            return -response / (1 + Math.exp(response * prediction));
        }

        @Override
        public double stratum(double response) {
            return response;
        }

        @Override
        public void describe(Dataset data, double[] target, Details details) {
            List<String> numeric = List.of(
                    Numbers.text(target[Vectors.indexOfLeast(target)]),
                    Numbers.text(target[Vectors.indexOfGreatest(target)]));
            List<String> given = data.texts().getOrDefault("classes", numeric);
            details.put("classes", given.size() == 2 ? given : numeric);
        }
    };

    public static final ProblemType TYPE = new ProblemType(
            "logistic",
            "sum log(1 + exp(-y (a'x + intercept))) with |x|_1 <= tau",
            "logistic examples/churn.csv --target left --scale standard --tau 3",
            Layout.LABELLED,
            Regression.PARAMETERS,
            Optional.empty(),
            (data, arguments) -> new Regression(BINOMIAL, data, arguments));

    private Logistic() {}

    /** With an intercept, no scaling, and tau chosen by cross-validation until a radius is given. */
    public static Regression of(Matrix features, double[] labels) {
        return Regression.of(BINOMIAL, features, labels);
    }
}
