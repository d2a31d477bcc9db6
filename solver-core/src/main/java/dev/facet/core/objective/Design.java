package dev.facet.core.objective;

import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.Matrix;
import dev.facet.core.linear.SparseMatrix;
import dev.facet.core.operator.ColumnOperator;
import dev.facet.core.operator.Operator;
import dev.facet.core.operator.StoredOperator;
import org.jspecify.annotations.Nullable;

/** Data whose columns are read as {@code (a - shift) * scale}, without being rewritten, so sparse ones stay sparse. */
public final class Design implements Operator {
    private final ColumnOperator raw;
    private final double @Nullable [] shifts;
    private final double @Nullable [] scales;
    private final Kernels kernels;
    private final double[] scaled;

    /** Null stands for no shifts, or for no scales. */
    public Design(ColumnOperator raw, double @Nullable [] shifts, double @Nullable [] scales, Kernels kernels) {
        this.raw = raw;
        this.shifts = shifts == null || Vectors.countNonZeros(shifts) == 0 ? null : shifts;
        this.scales = scales;
        this.kernels = kernels;
        this.scaled = new double[scales == null ? 0 : scales.length];
    }

    public static Design of(ColumnOperator raw, Kernels kernels) {
        return new Design(raw, null, null, kernels);
    }

    @Override
    public int rows() {
        return raw.rows();
    }

    @Override
    public int columns() {
        return raw.columns();
    }

    @Override
    public void multiply(double[] vector, double[] out) {
        double[] coefficients = vector;
        if (scales != null) {
            kernels.lanes().weigh(vector, 0, 1, scales, 0, scaled.length, scaled);
            coefficients = scaled;
        }
        raw.multiply(coefficients, out);
        if (shifts != null) {
            Vectors.add(-kernels.dot(shifts, coefficients), out);
        }
    }

    @Override
    public void multiplyTransposed(double[] vector, double[] out) {
        raw.multiplyTransposed(vector, out);
        shiftAndScale(vector, out);
    }

    Design select(int[] variables) {
        return new Design(
                raw.select(variables),
                shifts == null ? null : Vectors.gather(shifts, variables),
                scales == null ? null : Vectors.gather(scales, variables),
                kernels);
    }

    double productWork() {
        return raw instanceof StoredOperator stored ? stored.productWork() : (double) rows() * columns();
    }

    boolean isSparse() {
        return raw instanceof StoredOperator stored && stored.matrix() instanceof SparseMatrix;
    }

    /** Whether its columns are stored as just this matrix. */
    boolean reads(Matrix matrix) {
        return raw instanceof StoredOperator stored && stored.matrix() == matrix;
    }

    /** Turns the stored columns' products with the vector into this design's. */
    void shiftAndScale(double[] vector, double[] out) {
        if (shifts != null) {
            kernels.addScaled(-Vectors.sum(vector), shifts, out);
        }
        if (scales != null) {
            kernels.lanes().weigh(out, 0, 1, scales, 0, out.length, out);
        }
    }

    /** The lengths of some columns under weights on the rows, as their products are summed: before the shifts cancel. */
    double[] lengths(int[] variables, double[] rowWeights) {
        double[] squares = raw.select(variables).squaredDeviations(rowWeights, new double[variables.length]);
        return Vectors.of(
                variables.length, place -> Math.sqrt(squares[place]) * (scales == null ? 1 : scales[variables[place]]));
    }

    /** The Gram matrix of some columns under row factors. An intercept is eliminated by centring them under these. */
    FactoredCurvature curvature(int[] variables, double[] rowFactors, boolean intercept, GramCache cache) {
        StoredOperator columns = raw.select(variables);
        double[] centres = shifts == null ? new double[variables.length] : Vectors.gather(shifts, variables);
        if (intercept) {
            centres = cache.centres(variables, unknown -> {
                double[] weights = Vectors.of(rows(), row -> rowFactors[row] * rowFactors[row]);
                double[] means = new double[unknown.length];
                raw.select(unknown).multiplyTransposed(weights, means);
                Vectors.scale(1 / Math.max(Vectors.sum(weights), Double.MIN_NORMAL), means);
                return means;
            });
        }
        double[] factors = scales == null ? Vectors.filled(variables.length, 1) : Vectors.gather(scales, variables);
        return new FactoredCurvature(
                new WeightedColumns(columns, centres, factors, rowFactors), variables, cache, kernels);
    }
}
