package dev.facet.core;

import dev.facet.core.kernel.Vectors;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The non-zero entries of a vector, in rising order of index. Immutable. */
public final class SparseVector {
    private final int length;
    private final int[] indices;
    private final double[] values;

    private SparseVector(int length, int[] indices, double[] values) {
        this.length = length;
        this.indices = indices;
        this.values = values;
    }

    public static SparseVector of(double... dense) {
        int[] indices = new int[Vectors.countNonZeros(dense)];
        double[] values = new double[indices.length];
        int count = 0;
        for (int index = 0; index < dense.length; index++) {
            if (dense[index] != 0) {
                indices[count] = index;
                values[count++] = dense[index];
            }
        }
        return new SparseVector(dense.length, indices, values);
    }

    /** Takes indices that rise strictly from 0, and a value for each. */
    public static SparseVector of(int length, int[] indices, double[] values) {
        if (length < 0 || indices.length != values.length) {
            throw new BadInputException("A sparse vector of length " + length + " has " + indices.length
                    + " indices and " + values.length + " values; give one value for each index.");
        }
        int previous = -1;
        for (int index : indices) {
            if (index <= previous || index >= length) {
                throw new BadInputException("The indices of a sparse vector must rise strictly from 0 to below its"
                        + " length " + length + "; " + index + " does not.");
            }
            previous = index;
        }
        return new SparseVector(length, indices.clone(), values.clone());
    }

    /** The number of entries, zeros included. */
    public int length() {
        return length;
    }

    public int[] indices() {
        return indices.clone();
    }

    public double[] values() {
        return values.clone();
    }

    public double[] toDense() {
        double[] dense = new double[length];
        for (int entry = 0; entry < indices.length; entry++) {
            dense[indices[entry]] = values[entry];
        }
        return dense;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof SparseVector that
                && length == that.length
                && Arrays.equals(indices, that.indices)
                && Arrays.equals(values, that.values);
    }

    @Override
    public int hashCode() {
        return Objects.hash(length, Arrays.hashCode(indices), Arrays.hashCode(values));
    }

    @Override
    public String toString() {
        return Arrays.toString(indices) + "=" + Arrays.toString(values);
    }
}
