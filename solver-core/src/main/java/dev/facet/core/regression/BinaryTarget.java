package dev.facet.core.regression;

import dev.facet.core.BadInputException;
import dev.facet.core.Dataset;
import dev.facet.core.Numbers;
import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.objective.LogisticLoss;
import dev.facet.core.objective.Loss;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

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

        for (double label : new double[] {least, greatest}) {
            if (IntStream.range(0, target.length).noneMatch(row -> target[row] == label && weights[row] > 0)) {
                throw new BadInputException("logistic needs exactly two labels, but every row with the label "
                        + Numbers.text(label) + " has the sample weight 0. Give some of them a weight.");
            }
        }
        return Vectors.of(target.length, row -> target[row] == greatest ? 1 : -1);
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
    public List<String> classes(Dataset data, double[] target) {
        List<String> numeric = List.of(
                Numbers.text(target[Vectors.indexOfLeast(target)]),
                Numbers.text(target[Vectors.indexOfGreatest(target)]));
        List<String> given = data.texts().getOrDefault("classes", numeric);
        return given.size() == 2 ? given : numeric;
    }
}
