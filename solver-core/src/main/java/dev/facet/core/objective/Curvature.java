package dev.facet.core.objective;

import dev.facet.core.operator.StoredOperator;
import java.util.function.IntFunction;

/** A Hessian on a working set. Work is counted in the units of {@link StoredOperator#productWork()}. */
public interface Curvature {
    void multiply(double[] vector, double[] out);

    /** The whole symmetric matrix. Do not change it. */
    double[][] explicit();

    /** The same, one row at a time and on any thread, for those who may need only some. */
    default IntFunction<double[]> rowsOfEntries() {
        double[][] entries = explicit();
        return row -> entries[row];
    }

    double[] diagonal();

    Curvature restrict(int[] variables);

    double productWork();

    /** The work that {@link #explicit()} still needs. */
    double explicitWork();
}
