package dev.facet.core.portfolio;

import dev.facet.core.BadInputException;
import dev.facet.core.Dataset;
import dev.facet.core.Numbers;
import dev.facet.core.job.Inputs;
import dev.facet.core.job.Symmetric;
import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;
import dev.facet.core.operator.StoredOperator;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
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
                ? estimate(returns(data, input.equals("prices"), names), names, kernels)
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

    private static double[][] returns(Dataset data, boolean prices, IntFunction<String> names) {
        Matrix table = data.matrix("data");
        int[] order = chronological(data, table.rows());
        double[][] returns = new double[table.columns()][];
        for (int asset = 0; asset < returns.length; asset++) {
            double[] series = Vectors.gather(table.column(asset), order);
            for (int period = 0; period < series.length; period++) {
                if (Double.isInfinite(series[period]) || (prices && series[period] <= 0)) {
                    throw new BadInputException("Row " + (order[period] + 1) + " of '" + names.apply(asset) + "' holds "
                            + Numbers.text(series[period])
                            + (prices
                                    ? ", and a price must be positive. If these are returns, say so with input = returns."
                                    : ", which is no return."));
                }
            }
            returns[asset] =
                    prices ? Vectors.of(series.length - 1, period -> series[period + 1] / series[period] - 1) : series;
        }
        return returns;
    }

    private static int[] chronological(Dataset data, int rows) {
        if (!data.texts().containsKey("dates")) {
            return Vectors.range(rows);
        }
        IntFunction<String> dates = Inputs.names(data, "dates", rows);
        int[] order = IntStream.range(0, rows)
                .boxed()
                .sorted(Comparator.comparing(dates::apply))
                .mapToInt(Integer::intValue)
                .toArray();
        for (int place = 0; place < rows; place++) {
            String date = dates.apply(order[place]);
            if (!date.matches("\\d{4}(-\\d\\d.*)?")) {
                throw new BadInputException(
                        "Dates must be in ISO 8601 form, such as 2024-01-31, but one is '" + date + "'.");
            }
            if (place > 0 && date.equals(dates.apply(order[place - 1]))) {
                throw new BadInputException("The date " + date + " stands in rows " + (order[place - 1] + 1) + " and "
                        + (order[place] + 1) + ". Keep one of them.");
            }
        }
        return order;
    }

    /** Each pair's covariance over the periods that both have. One Gram matrix of values and masks holds every sum. */
    private static Market estimate(double[][] returns, IntFunction<String> names, Kernels kernels) {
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
                missing == 0
                        ? List.of()
                        : List.of(
                                missing + " of " + (long) size * periods
                                        + " returns are missing, so the covariance is pairwise-complete: each pair uses the periods that both have."));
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
