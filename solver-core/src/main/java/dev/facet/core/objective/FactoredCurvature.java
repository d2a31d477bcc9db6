package dev.facet.core.objective;

import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The Hessian B'B of a loss of predictions. It is formed only on request, and used for products if that is cheaper. */
public final class FactoredCurvature implements Curvature {
    private final WeightedColumns factor;
    private final int[] variables;
    private final GramCache cache;
    private final Kernels kernels;
    private final Design design;
    private final double[] predictions;
    private @Nullable MatrixCurvature formed;

    FactoredCurvature(WeightedColumns factor, int[] variables, GramCache cache, Kernels kernels) {
        this.factor = factor;
        this.variables = variables;
        this.cache = cache;
        this.kernels = kernels;
        design = new Design(factor.stored, factor.shifts, factor.scales, kernels);
        predictions = new double[factor.rowFactors.length];
    }

    public WeightedColumns factor() {
        return factor;
    }

    @Override
    public void multiply(double[] vector, double[] out) {
        if (formed != null && formed.productWork() < productWork()) {
            formed.multiply(vector, out);
            return;
        }
        design.multiply(vector, predictions);
        double[] rowFactors = factor.rowFactors;
        for (int row = 0; row < predictions.length; row++) {
            predictions[row] = predictions[row] * rowFactors[row] * rowFactors[row];
        }
        design.multiplyTransposed(predictions, out);
    }

    @Override
    public double[][] explicit() {
        if (formed == null) {
            formed = new MatrixCurvature(DenseMatrix.ofColumns(cache.gram(factor, variables, kernels)), kernels);
        }
        return formed.explicit();
    }

    @Override
    public double[] diagonal() {
        double[] squares = factor.stored.squaredDeviations(
                Vectors.of(predictions.length, row -> factor.rowFactors[row] * factor.rowFactors[row]), factor.shifts);
        return Vectors.of(squares.length, column -> squares[column] * factor.scales[column] * factor.scales[column]);
    }

    @Override
    public Curvature restrict(int[] places) {
        int[] kept = Arrays.stream(places).map(place -> variables[place]).toArray();
        return new FactoredCurvature(factor.select(places), kept, cache, kernels);
    }

    @Override
    public double productWork() {
        return 2 * factor.stored.productWork() + predictions.length;
    }

    @Override
    public double explicitWork() {
        double known = 1 - (double) cache.missing(variables) / variables.length;
        return formed != null ? 0 : factor.stored.gramWork() * (1 - known * known);
    }
}
