package dev.facet.core.svm;

import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.newton.ReducedHessian;
import dev.facet.core.objective.Curvature;
import dev.facet.core.objective.MatrixCurvature;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;

/** The kernel's values for all pairs of points, times their signs. Columns are computed as products need them, and the latest are kept. */
final class KernelMatrix implements Curvature {
    static final long CACHE_BYTES = Math.min(96 << 20, Runtime.getRuntime().maxMemory() / 16);

    /** So many columns are computed in one sweep over the points. */
    private static final int BATCH = 256;

    /** The work of an entry, in multiply-adds. */
    private static final int ENTRY_WORK = 16;

    private final Points points;
    private final double[] signs;
    private final KernelFunction function;
    private final Kernels kernels;
    private final Map<Integer, double[]> cache = new LinkedHashMap<>(16, 0.75f, true);
    private final long capacity;

    KernelMatrix(Points points, double[] signs, KernelFunction function, Kernels kernels) {
        this.points = points;
        this.signs = signs;
        this.function = function;
        this.kernels = kernels;
        capacity = CACHE_BYTES / Double.BYTES / points.count();
    }

    /** For each of some points, the weighted sum of its kernel's values with others. */
    static double[] sums(Points points, Points others, double[] weights, KernelFunction function, Kernels kernels) {
        double[] sums = new double[points.count()];
        double[] scratch = new double[sums.length];
        sweep(
                points,
                Vectors.where(weights.length, other -> weights[other] != 0),
                kernels,
                other -> adding(
                        function.column(points, others.get(other), kernels.lanes(), scratch),
                        weights[other],
                        scratch,
                        kernels,
                        sums));
        return sums;
    }

    @Override
    public void multiply(double[] vector, double[] out) {
        int[] columns = Vectors.where(vector.length, column -> vector[column] != 0);
        // More columns than fit would only push out each other, and all that is worth keeping.
        boolean keeps = columns.length <= capacity;
        Map<Integer, double[]> fresh = new LinkedHashMap<>();
        double[] scratch = new double[out.length];
        Arrays.fill(out, 0);
        sweep(points, columns, kernels, column -> {
            double[] known = cache.get(column);
            double[] values = known != null
                    ? known
                    : keeps ? fresh.computeIfAbsent(column, unused -> new double[out.length]) : scratch;
            Kernels.Range compute = known != null
                    ? (from, to) -> {}
                    : function.column(points, points.get(column), kernels.lanes(), values);
            return adding(compute, signs[column] * vector[column], values, kernels, out);
        });
        kernels.lanes().weigh(out, 0, 1, signs, 0, out.length, out);
        cache.putAll(fresh);
        cache.keySet()
                .removeAll(cache.keySet().stream()
                        .limit(Math.max(0, cache.size() - capacity))
                        .collect(Collectors.toSet()));
    }

    @Override
    public double[][] explicit() {
        double[][] matrix = new double[signs.length][];
        kernels.forRanges(matrix.length, (long) productWork(), (from, to) -> {
            for (int column = from; column < to; column++) {
                kernels.checkpoint();
                matrix[column] = new double[matrix.length];
                function.column(points, points.get(column), kernels.lanes(), matrix[column])
                        .run(0, matrix.length);
                kernels.lanes().weigh(matrix[column], 0, signs[column], signs, 0, matrix.length, matrix[column]);
            }
        });
        return matrix;
    }

    @Override
    public double[] diagonal() {
        return Vectors.of(signs.length, point -> function.ofItself(points.squaredNorms[point]));
    }

    /** A working set is small enough to store. */
    @Override
    public Curvature restrict(int[] variables) {
        KernelMatrix part =
                new KernelMatrix(points.select(variables), Vectors.gather(signs, variables), function, kernels);
        return variables.length > ReducedHessian.MOST_VARIABLES
                ? part
                : new MatrixCurvature(DenseMatrix.ofColumns(part.explicit()), kernels);
    }

    @Override
    public double productWork() {
        return (double) ENTRY_WORK * signs.length * signs.length;
    }

    @Override
    public double explicitWork() {
        return productWork();
    }

    private static Kernels.Range adding(
            Kernels.Range compute, double weight, double[] values, Kernels kernels, double[] out) {
        return (from, to) -> {
            compute.run(from, to);
            kernels.lanes().addScaled(weight, values, out, from, to);
        };
    }

    /** Runs each column's work, in order, on one block of the points after another. */
    private static void sweep(Points points, int[] columns, Kernels kernels, IntFunction<Kernels.Range> work) {
        for (int first = 0; first < columns.length; first += BATCH) {
            kernels.checkpoint();
            List<Kernels.Range> batch = Arrays.stream(columns, first, Math.min(columns.length, first + BATCH))
                    .mapToObj(work)
                    .toList();
            kernels.forRanges(points.count(), (long) ENTRY_WORK * batch.size() * points.count(), 2, (from, to) -> {
                for (int top = from; top < to; top += points.blockLength()) {
                    for (Kernels.Range column : batch) {
                        column.run(top, Math.min(to, top + points.blockLength()));
                    }
                }
            });
        }
    }
}
