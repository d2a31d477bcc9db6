package dev.facet.core.regression;

import dev.facet.core.BadInputException;
import dev.facet.core.Result;
import dev.facet.core.job.Details;
import dev.facet.core.kernel.Draws;
import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.solver.Session;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiFunction;

/** Seeded k-fold cross-validation. Held-out rows get the weight zero, so that not even the scaling sees them. */
public final class CrossValidation {
    private final double[] weights;
    private final int folds;
    private final int[] foldOf;

    /**
     * The held-out loss along the path.
     *
     * @param best the place of the least loss; the smallest budget wins a tie
     * @param ends how each fold's path ended
     */
    public record Curve(int best, Details details, List<Result> ends) {}

    public CrossValidation(TargetKind kind, double[] response, double[] weights, int folds, long seed) {
        this.weights = weights;
        this.folds = folds;
        int[] rows = new Draws(seed, -2).shuffle(Vectors.where(weights.length, row -> weights[row] > 0));
        if (rows.length < folds) {
            throw new BadInputException("Cross-validation with " + folds + " folds needs as many rows, but there are "
                    + rows.length + ". Give tau, or fewer folds.");
        }
        List<Integer> dealt = Arrays.stream(rows)
                .boxed()
                .sorted(Comparator.comparingDouble(row -> kind.stratum(response[row])))
                .toList();
        foldOf = new int[weights.length];
        for (int place = 0; place < dealt.size(); place++) {
            foldOf[dealt.get(place)] = place % folds;
        }
    }

    public Curve run(Session session, BiFunction<double[], Kernels, RegressionFit> fits, double[] radii) {
        double[][] losses = new double[radii.length][folds];
        double[] heldOutWeights = new double[folds];
        int[] reached = new int[folds];
        List<Result> ends = session.inParallel(folds, (own, fold) -> {
            double[] heldOut = Vectors.of(weights.length, row -> foldOf[row] == fold ? weights[row] : 0);
            RegressionFit fit =
                    fits.apply(Vectors.of(weights.length, row -> weights[row] - heldOut[row]), own.kernels());
            heldOutWeights[fold] = Vectors.sum(heldOut);
            return new RegressionPath(fit, own, radii, place -> {
                        losses[place][fold] = fit.lossOn(heldOut) / heldOutWeights[fold];
                        reached[fold] = place + 1;
                    })
                    .end();
        });
        int complete = Arrays.stream(reached).min().orElse(0);
        double[] means =
                Vectors.of(complete, place -> Vectors.dot(losses[place], heldOutWeights) / Vectors.sum(heldOutWeights));
        double[] errors = Vectors.of(
                complete,
                place -> Math.sqrt(Arrays.stream(losses[place])
                                .map(loss -> Math.pow(loss - means[place], 2))
                                .sum()
                        / folds
                        / (folds - 1)));
        Details details = new Details()
                .put("tau", Arrays.copyOf(radii, complete))
                .put("mean_loss", means)
                .put("standard_error", errors);
        return new Curve(Vectors.indexOfLeast(means), details, ends);
    }
}
