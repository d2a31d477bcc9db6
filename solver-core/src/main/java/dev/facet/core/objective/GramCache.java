package dev.facet.core.objective;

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
        int[] unknown = Arrays.stream(wanted).filter(variable -> !centres.containsKey(variable)).toArray();
        double[] found = unknown.length == 0 ? new double[0] : compute.apply(unknown);
        IntStream.range(0, unknown.length).forEach(place -> centres.put(unknown[place], found[place]));
        return Vectors.of(wanted.length, place -> Objects.requireNonNull(centres.get(wanted[place])));
    }

    double[][] gram(WeightedColumns columns, int[] wanted) {
        int[] known = Vectors.where(wanted.length, place -> placeOf(wanted[place]) >= 0);
        double[][] formed = new double[wanted.length][wanted.length];
        if (known.length == 0) {
            columns.completeGram(0, formed);
        } else {
            int[] fresh = Vectors.where(wanted.length, place -> placeOf(wanted[place]) < 0);
            int[] order =
                    IntStream.concat(Arrays.stream(known), Arrays.stream(fresh)).toArray();
            copyKnown(Arrays.stream(known).map(place -> placeOf(wanted[place])).toArray(), formed);
            columns.select(order).completeGram(known.length, formed);
            formed = unpermuted(formed, order);
        }
        if (known.length < wanted.length) {
            variables = wanted;
            gram = formed;
        }
        return formed;
    }

    private int placeOf(int variable) {
        return Arrays.binarySearch(variables, variable);
    }

    private void copyKnown(int[] places, double[][] formed) {
        for (int row = 0; row < places.length; row++) {
            for (int column = 0; column < places.length; column++) {
                formed[row][column] = gram[places[row]][places[column]];
            }
        }
    }

    private static double[][] unpermuted(double[][] permuted, int[] order) {
        double[][] matrix = new double[order.length][];
        double[] spare = new double[order.length];
        for (int row = 0; row < order.length; row++) {
            for (int column = 0; column < order.length; column++) {
                spare[order[column]] = permuted[row][column];
            }
            matrix[order[row]] = spare;
            spare = permuted[row];
        }
        return matrix;
    }
}
