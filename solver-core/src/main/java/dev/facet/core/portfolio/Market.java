package dev.facet.core.portfolio;

import dev.facet.core.BadInputException;
import dev.facet.core.Dataset;
import dev.facet.core.job.Inputs;
import dev.facet.core.job.Symmetric;
import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;
import dev.facet.core.operator.StoredOperator;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The assets' covariance and mean returns, from whichever form the data has. */
public final class Market {
    public final Matrix covariance;
    public final double @Nullable [] means;
    public final List<String> notes;

    private Market(Matrix covariance, double @Nullable [] means, List<String> notes) {
        this.covariance = covariance;
        this.means = means;
        this.notes = notes;
    }

    /** Everything is multiplied by the number of periods. */
    public static Market of(Dataset data, String input, double periods, IntFunction<String> names, Kernels kernels) {
        Market market = input.equals("prices") || input.equals("returns")
                ? estimate(new Returns(data, input.equals("prices"), names), names, kernels)
                : given(data, input.equals("or-library"), names, kernels);
        int size = market.covariance.rows();
        Matrix scaled = StoredOperator.of(market.covariance, kernels)
                .scaled(Vectors.filled(size, periods), Vectors.filled(size, 1))
                .matrix();
        return new Market(
                scaled,
                market.means == null
                        ? null
                        : Arrays.stream(market.means)
                                .map(mean -> mean * periods)
                                .toArray(),
                market.notes);
    }

    private static Market given(Dataset data, boolean correlations, IntFunction<String> names, Kernels kernels) {
        Matrix matrix = data.matrix("data");
        int size = matrix.columns();
        if (matrix.rows() != size) {
            throw new BadInputException("A covariance table must be square, but this has " + matrix.rows()
                    + " rows and " + size + " columns.");
        }
        matrix = Symmetric.require("covariance", matrix, kernels);
        if (correlations) {
            double[] deviations = Inputs.vector(data, "deviations", size, "assets");
            matrix = StoredOperator.of(matrix, kernels)
                    .scaled(deviations, deviations)
                    .matrix();
        }
        for (int asset = 0; asset < size; asset++) {
            if (matrix.get(asset, asset) < 0) {
                throw new BadInputException(
                        "The variance of '" + names.apply(asset) + "' is negative: " + matrix.get(asset, asset) + ".");
            }
        }
        return new Market(
                matrix,
                data.matrices().containsKey("means") ? Inputs.vector(data, "means", size, "assets") : null,
                List.of());
    }

    /** Each pair's covariance over the periods that both have. One Gram matrix of values and masks holds every sum. */
    private static Market estimate(Returns history, IntFunction<String> names, Kernels kernels) {
        double[][] returns = history.columns;
        int size = returns.length;
        int periods = returns[0].length;
        long missing = Arrays.stream(returns)
                .flatMapToDouble(Arrays::stream)
                .filter(Double::isNaN)
                .count();
        double[] means = Vectors.of(size, asset -> mean(returns[asset]));
        double[][] columns = new double[missing > 0 ? 2 * size : size][];
        Arrays.setAll(
                columns,
                column -> Arrays.stream(returns[column % size])
                        .map(value -> Double.isNaN(value) ? 0 : column < size ? value - means[column] : 1)
                        .toArray());
        double[][] sums = new double[columns.length][columns.length];
        StoredOperator.of(DenseMatrix.ofColumns(columns), kernels)
                .gram(
                        Vectors.filled(periods, 1),
                        new double[columns.length],
                        Vectors.filled(columns.length, 1),
                        0,
                        sums);
        double[][] covariance = new double[size][size];
        for (int first = 0; first < size; first++) {
            for (int second = first; second >= 0; second--) {
                double count = missing > 0 ? sums[size + first][size + second] : periods;
                if (count < 2) {
                    throw new BadInputException((first == second
                                    ? "'" + names.apply(first) + "' has "
                                    : "'" + names.apply(second) + "' and '" + names.apply(first) + "' share ")
                            + (int) count
                            + " returns, and a covariance needs two. Leave out the asset, or give more history.");
                }
                double centring = missing > 0 ? sums[first][size + second] * sums[second][size + first] / count : 0;
                covariance[first][second] = (sums[first][second] - centring) / (count - 1);
                covariance[second][first] = covariance[first][second];
            }
        }
        return new Market(
                DenseMatrix.ofColumns(covariance),
                means,
                Stream.concat(
                                history.notes.stream(),
                                missing == 0
                                        ? Stream.empty()
                                        : Stream.of(
                                                missing + " of " + (long) size * periods
                                                        + " returns are missing, so the covariance is pairwise-complete: each pair uses the periods that both have."))
                        .toList());
    }

    /** Measured from the first return, so that a constant series has no variance at all. */
    private static double mean(double[] series) {
        double[] known =
                Arrays.stream(series).filter(value -> !Double.isNaN(value)).toArray();
        return known.length == 0
                ? 0
                : known[0]
                        + Arrays.stream(known)
                                .map(value -> value - known[0])
                                .average()
                                .orElse(0);
    }
}
