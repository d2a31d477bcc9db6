package dev.facet.core.objective;

import dev.facet.core.kernel.Gram;
import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;

/** The last Gram matrix that was formed. While the curvature stays the same, the next needs only its new columns. */
final class GramCache {
    private final Map<Integer, Double> centres = new HashMap<>();
    private int[] variables = new int[0];
    private double[][] gram = new double[0][];

    /** The variables, in rising order, that the cache does not hold. */
    int missing(int[] wanted) {
        return Vectors.where(wanted.length, place -> placeOf(wanted[place]) < 0).length;
    }

    /** The columns' means under the curvature. Only those that are new are computed. */
    double[] centres(int[] wanted, Function<int[], double[]> compute) {
        int[] unknown = Arrays.stream(wanted)
                .filter(variable -> !centres.containsKey(variable))
                .toArray();
        double[] found = unknown.length == 0 ? new double[0] : compute.apply(unknown);
        IntStream.range(0, unknown.length).forEach(place -> centres.put(unknown[place], found[place]));
        return Vectors.of(wanted.length, place -> Objects.requireNonNull(centres.get(wanted[place])));
    }

    double[][] gram(WeightedColumns columns, int[] wanted, Kernels kernels) {
        int[] places = Arrays.stream(wanted).map(this::placeOf).toArray();
        int[] known = Vectors.where(wanted.length, place -> places[place] >= 0);
        if (known.length == wanted.length) {
            return Arrays.equals(wanted, variables) ? gram : Gram.select(kernels, gram, places);
        }
        int[] order = IntStream.concat(
                        Arrays.stream(known), Arrays.stream(Vectors.where(wanted.length, place -> places[place] < 0)))
                .toArray();
        double[][] lower = new double[order.length][];
        Arrays.setAll(lower, row -> new double[row < known.length ? 0 : row + 1]);
        (known.length == 0 ? columns : columns.select(order)).addLowerGram(known.length, lower);
        int[] sources = Arrays.stream(known).map(place -> places[place]).toArray();
        double[][] joined = new double[order.length][];
        kernels.forRanges(order.length, 8L * order.length * order.length, (from, to) -> {
            for (int row = from; row < to; row++) {
                joined[order[row]] = join(row, sources, lower, order);
            }
        });
        variables = wanted;
        gram = joined;
        return gram;
    }

    /** A row of the triangle, in which the known columns lead, made whole and put in the variables' order. */
    private double[] join(int row, int[] sources, double[][] lower, int[] order) {
        double[] entries = new double[order.length];
        if (row < sources.length) {
            double[] old = gram[sources[row]];
            for (int column = 0; column < sources.length; column++) {
                entries[order[column]] = old[sources[column]];
            }
        }
        double[] fresh = lower[row];
        for (int column = 0; column < fresh.length; column++) {
            entries[order[column]] = fresh[column];
        }
        for (int column = Math.max(row + 1, sources.length); column < order.length; column++) {
            entries[order[column]] = lower[column][row];
        }
        return entries;
    }

    private int placeOf(int variable) {
        return Arrays.binarySearch(variables, variable);
    }
}
