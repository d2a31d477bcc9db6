package dev.facet.core.regression;

import dev.facet.core.BadInputException;
import dev.facet.core.kernel.Draws;
import dev.facet.core.kernel.Vectors;
import java.util.Arrays;

/** A seeded deal of the rows into folds. Held-out rows get the weight zero, so that not even the scaling sees them. */
final class Folds {
    final int count;
    private final double[] weights;
    private final int[] foldOf;

    Folds(RegressionInput input, long seed) {
        count = input.folds();
        weights = input.weights;
        int[] rows = new Draws(seed, -2).shuffle(Vectors.where(weights.length, row -> weights[row] > 0));
        requireRows(rows.length, "there are");
        foldOf = new int[weights.length];
        Arrays.fill(foldOf, -1);
        int dealt = 0;
        for (int stratum = 0; stratum < Math.max(1, input.classes.size()); stratum++) {
            int before = dealt;
            for (int row : rows) {
                if (input.classes.isEmpty() || (input.response[row] > 0) == (stratum == 1)) {
                    foldOf[row] = dealt++ % count;
                }
            }
            if (!input.classes.isEmpty()) {
                requireRows(dealt - before, "the class '" + input.classes.get(stratum) + "' has");
            }
        }
    }

    /** The weights of all rows outside the fold. One past the last fold leaves out none. */
    double[] without(int fold) {
        return Vectors.of(weights.length, row -> foldOf[row] == fold ? 0 : weights[row]);
    }

    int[] rows(int fold) {
        return Vectors.where(foldOf.length, row -> foldOf[row] == fold);
    }

    private void requireRows(int rows, String owner) {
        if (rows < count) {
            throw new BadInputException("Cross-validation with " + count + " folds needs as many rows, but " + owner
                    + " " + rows + ". Give " + (rows >= 2 ? "at most " + rows + " folds, or " : "") + "tau or lambda.");
        }
    }
}
