package dev.facet.core.penalty;

import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.newton.ReducedHessian;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * The last face that was factorised. The next differs from it in a few small weights as a rule, so those are put last, and
 * the factor's rows before the first change are kept.
 */
final class LastFactor {
    private ReducedHessian factor = new ReducedHessian(new int[0]);

    /** In the factor's order. */
    private int[] variables = new int[0];

    /** Their diagonal entries, which tell whether the Hessian and the ridge are still the same. */
    private double[] bends = new double[0];

    /** The time that a face's factorisation takes. Its variables are in rising order. */
    double work(int[] face, double[] faceBends) {
        return ReducedHessian.work(face.length) - ReducedHessian.work(keptPlaces(face, faceBends).length);
    }

    /** Of the Hessian plus the ridge; nothing if that is not positive definite. */
    Optional<ReducedHessian> of(
            int[] face,
            double[] faceBends,
            double[] weights,
            IntFunction<double[]> hessian,
            double[] ridge,
            Kernels kernels) {
        int[] kept = keptPlaces(face, faceBends);
        boolean[] isKept = new boolean[face.length];
        Arrays.stream(kept).forEach(place -> isKept[place] = true);
        int[] others = Vectors.sortedBy(
                Vectors.where(face.length, place -> !isKept[place]),
                place -> -Math.abs(weights[place]) * Math.sqrt(faceBends[place]));
        int[] order =
                IntStream.concat(Arrays.stream(kept), Arrays.stream(others)).toArray();
        ReducedHessian next = new ReducedHessian(order);
        if (!next.factorise(hessian, ridge, factor, kept.length, kernels)) {
            return Optional.empty();
        }
        factor = next;
        variables = Arrays.stream(order).map(place -> face[place]).toArray();
        bends = Vectors.gather(faceBends, order);
        return Optional.of(next);
    }

    private int[] keptPlaces(int[] face, double[] faceBends) {
        int[] places = new int[variables.length];
        for (int row = 0; row < places.length; row++) {
            places[row] = Arrays.binarySearch(face, variables[row]);
            if (places[row] < 0 || faceBends[places[row]] != bends[row]) {
                return Arrays.copyOf(places, row);
            }
        }
        return places;
    }
}
