package dev.facet.core.generate;

import dev.facet.core.Parameter;
import dev.facet.core.kernel.Draws;
import dev.facet.core.linear.DenseMatrix;
import java.util.Arrays;
import java.util.function.Function;

/** What the generators share. */
final class Columns {
    static final Parameter SEED = Parameter.integer("seed", "1", "Selects the instance.");
    static final int MOST = 100_000_000;

    private Columns() {}

    /** Each column draws from its own stream, so that they can be made in parallel. */
    static DenseMatrix drawn(int count, long seed, Function<Draws, double[]> column) {
        double[][] columns = new double[count][];
        Arrays.parallelSetAll(columns, index -> column.apply(new Draws(seed, index)));
        return DenseMatrix.ofColumns(columns);
    }
}
