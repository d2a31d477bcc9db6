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

    /** The new columns are formed after the known ones, and then all are put in their order. */
    double[][] gram(WeightedColumns columns, int[] wanted, Kernels kernels) {
        int[] places = Arrays.stream(wanted).map(this::placeOf).toArray();
        int[] known = Vectors.where(wanted.length, place -> places[place] >= 0);
        if (known.length == wanted.length) {
            return Arrays.equals(wanted, variables) ? gram : Gram.select(kernels, gram, places, places.length);
        }
        int[] order = IntStream.concat(
                        Arrays.stream(known), Arrays.stream(Vectors.where(wanted.length, place -> places[place] < 0)))
                .toArray();
        double[][] formed = Gram.select(
                kernels, gram, Arrays.stream(known).map(place -> places[place]).toArray(), wanted.length);
        (known.length == 0 ? columns : columns.select(order)).completeGram(known.length, formed);
        int[] inverse = new int[order.length];
        IntStream.range(0, order.length).forEach(place -> inverse[order[place]] = place);
        variables = wanted;
        gram = known.length == 0 ? formed : Gram.select(kernels, formed, inverse, inverse.length);
        return gram;
    }

    private int placeOf(int variable) {
        return Arrays.binarySearch(variables, variable);
    }
}
