package dev.facet.core.objective;

import dev.facet.core.kernel.Gram;
import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.operator.StoredOperator;
import java.util.Arrays;
import java.util.function.IntFunction;

/** Most of the variables of a dense Hessian, read in place: a copy would take as long as several products. */
public final class MatrixPart implements Curvature {
    private final double[][] whole;
    private final int[] variables;
    private final Kernels kernels;
    private final StoredOperator rows;
    private final double[] spread;

    public MatrixPart(double[][] whole, int[] variables, Kernels kernels) {
        this.whole = whole;
        this.variables = variables;
        this.kernels = kernels;
        rows = StoredOperator.of(DenseMatrix.ofColumns(whole).select(variables), kernels);
        spread = new double[whole.length];
    }

    @Override
    public void multiply(double[] vector, double[] out) {
        Vectors.scatter(vector, variables, spread);
        rows.multiplyTransposed(spread, out);
    }

    @Override
    public double[][] explicit() {
        return Gram.select(kernels, whole, variables);
    }

    @Override
    public IntFunction<double[]> rowsOfEntries() {
        return row -> Vectors.gather(whole[variables[row]], variables);
    }

    @Override
    public double[] diagonal() {
        return Vectors.of(variables.length, place -> whole[variables[place]][variables[place]]);
    }

    @Override
    public Curvature restrict(int[] places) {
        return new MatrixPart(
                whole, Arrays.stream(places).map(place -> variables[place]).toArray(), kernels);
    }

    @Override
    public double productWork() {
        return rows.productWork();
    }

    @Override
    public double explicitWork() {
        return 0;
    }
}
