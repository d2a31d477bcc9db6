package dev.facet.core.svm;

import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Lanes;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;
import dev.facet.core.linear.SparseMatrix;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Rows of data, laid out for their products with one further point. */
final class Points {
    /** Sparse rows are multiplied as dense ones if one entry in so many is filled, and that takes no more than so many entries. */
    static final int DENSE_ENOUGH = 16;

    static final long MOST_FILLED_IN_BYTES = 1 << 27;
    private static final int ENTRIES_IN_CACHE = 1 << 16;

    final double[] squaredNorms;

    private final Matrix byFeature;
    private final SparseMatrix byPoint;

    /** A point's non-zeros. */
    static final class Point {
        final int[] features;
        final double[] values;
        final double squaredNorm;

        private Point(int[] features, double[] values, double squaredNorm) {
            this.features = features;
            this.values = values;
            this.squaredNorm = squaredNorm;
        }
    }

    Points(Matrix rows) {
        this(rows, SparseMatrix.of(rows).transposed());
    }

    private Points(Matrix rows, SparseMatrix byPoint) {
        this.byPoint = byPoint;
        long all = (long) rows.rows() * rows.columns();
        byFeature = DENSE_ENOUGH * byPoint.entries() >= all && Double.BYTES * all <= MOST_FILLED_IN_BYTES
                ? rows.toDense()
                : rows;
        squaredNorms = new double[rows.rows()];
        byPoint.forEach((feature, point, value) -> squaredNorms[point] += value * value);
    }

    int count() {
        return squaredNorms.length;
    }

    Point get(int point) {
        int from = byPoint.starts()[point];
        int to = byPoint.starts()[point + 1];
        return new Point(
                Arrays.copyOfRange(byPoint.rowIndices(), from, to),
                Arrays.copyOfRange(byPoint.values(), from, to),
                squaredNorms[point]);
    }

    Points select(int[] points) {
        SparseMatrix chosen = byPoint.select(points);
        return new Points(chosen.transposed(), chosen);
    }

    /** So many points stay in the cache while many others meet them: a multiple of eight. */
    int blockLength() {
        return byFeature instanceof DenseMatrix
                ? 8 * Math.max(16, Math.min(256, ENTRIES_IN_CACHE / 8 / byFeature.columns()))
                : 1 << 15;
    }

    /** What adds, to a range of an array, these points' products with another times the factor. */
    Kernels.Range productsWith(Point other, double factor, Lanes lanes, double[] out) {
        int[] features = other.features;
        double[] factors = Vectors.of(features.length, place -> factor * other.values[place]);
        if (byFeature instanceof SparseMatrix sparse) {
            return (from, to) -> IntStream.range(0, features.length)
                    .forEach(place -> addEntries(sparse, features[place], factors[place], from, to, out));
        }
        double[][] columns = Arrays.stream(features).mapToObj(byFeature::column).toArray(double[][]::new);
        return (from, to) -> {
            int place = 0;
            for (; place + 4 <= columns.length; place += 4) {
                lanes.addScaled4(columns, factors, place, place + 1, place + 2, place + 3, out, from, to);
            }
            for (; place < columns.length; place++) {
                lanes.addScaled(factors[place], columns[place], out, from, to);
            }
        };
    }

    /** From the differences, which lose no digits to the norms. */
    double squaredDistance(int point, Point other) {
        int[] features = byPoint.rowIndices();
        int entry = byPoint.starts()[point];
        int end = byPoint.starts()[point + 1];
        double sum = 0;
        for (int place = 0; entry < end || place < other.features.length; ) {
            int own = entry < end ? features[entry] : Integer.MAX_VALUE;
            int its = place < other.features.length ? other.features[place] : Integer.MAX_VALUE;
            double difference = (own <= its ? byPoint.values()[entry++] : 0) - (its <= own ? other.values[place++] : 0);
            sum += difference * difference;
        }
        return sum;
    }

    private static void addEntries(SparseMatrix matrix, int feature, double factor, int from, int to, double[] out) {
        int[] rows = matrix.rowIndices();
        double[] values = matrix.values();
        int end = matrix.starts()[feature + 1];
        int found = Arrays.binarySearch(rows, matrix.starts()[feature], end, from);
        for (int entry = found < 0 ? -found - 1 : found; entry < end && rows[entry] < to; entry++) {
            out[rows[entry]] += factor * values[entry];
        }
    }
}
