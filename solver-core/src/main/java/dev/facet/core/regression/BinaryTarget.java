package dev.facet.core.regression;

import dev.facet.core.BadInputException;
import dev.facet.core.Dataset;
import dev.facet.core.Numbers;
import dev.facet.core.job.Details;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.objective.LogisticLoss;
import dev.facet.core.objective.Loss;
import java.util.Arrays;
import java.util.List;

/** A target of two labels, under the log loss. The larger label is the positive class. */
public final class BinaryTarget implements TargetKind {
    private static final int MOST_LABELS_SHOWN = 6;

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
}
