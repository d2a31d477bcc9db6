package dev.facet.core.newton;

import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.objective.Curvature;
import dev.facet.core.objective.FactoredCurvature;
import dev.facet.core.objective.WeightedColumns;
import dev.facet.core.operator.StoredOperator;
import java.util.Arrays;

/** The quadratic model of a loss on a working set, whose slopes follow one variable's move at a time. */
public interface CoordinateModel {
    /** From the Hessian's entries, or else from its factor's columns. The gradient is where the model starts. */
    static CoordinateModel of(Curvature curvature, double[] gradient, boolean explicit, Kernels kernels) {
        return !explicit && curvature instanceof FactoredCurvature factored
                ? new OnColumns(factored.factor(), gradient, kernels)
                : new OnHessian(curvature.explicit(), gradient, kernels);
    }

    double slope(int variable);

    void move(int variable, double change);

    double[] diagonal();

    /** A move costs one row of the Hessian, and a slope nothing. */
    final class OnHessian implements CoordinateModel {
        private final double[][] hessian;
        private final double[] gradient;
        private final Kernels kernels;

        private OnHessian(double[][] hessian, double[] gradient, Kernels kernels) {
            this.hessian = hessian;
            this.gradient = gradient.clone();
            this.kernels = kernels;
        }

        @Override
        public double slope(int variable) {
            return gradient[variable];
        }

        @Override
        public void move(int variable, double change) {
            kernels.addScaled(change, hessian[variable], gradient);
        }

        @Override
        public double[] diagonal() {
            return Vectors.of(gradient.length, variable -> hessian[variable][variable]);
        }
    }

    /** A move and a slope each cost one column. Its offset is kept apart, so that a sparse one stays sparse. */
    final class OnColumns implements CoordinateModel {
        private final StoredOperator columns;
        private double[] gradient;
        private final double[] offsets;

        /** Each column's product with the row factors, which the offsets multiply. */
        private final double[] sums;

        private final double rowWeight;
        private final double[] predictions;
        private double offsetChange;
        private double sumChange;

        public OnColumns(WeightedColumns factor, double[] gradient, Kernels kernels) {
            this.gradient = gradient;
            columns = factor.unshifted();
            offsets = factor.offsets();
            sums = new double[offsets.length];
            if (Vectors.countNonZeros(offsets) > 0) {
                columns.multiplyTransposed(factor.rowFactors(), sums);
            }
            rowWeight = kernels.dot(factor.rowFactors(), factor.rowFactors());
            predictions = new double[columns.rows()];
        }

        /** Forgets the moves so far, and starts from another gradient. */
        public void restart(double[] otherGradient) {
            gradient = otherGradient;
            Arrays.fill(predictions, 0);
            offsetChange = 0;
            sumChange = 0;
        }

        @Override
        public double slope(int variable) {
            return gradient[variable]
                    + columns.dotColumn(variable, predictions)
                    - sums[variable] * offsetChange
                    + offsets[variable] * (rowWeight * offsetChange - sumChange);
        }

        @Override
        public void move(int variable, double change) {
            columns.addColumn(variable, change, predictions);
            offsetChange += offsets[variable] * change;
            sumChange += sums[variable] * change;
        }

        @Override
        public double[] diagonal() {
            double[] squares = columns.squaredColumnNorms();
            return Vectors.of(
                    squares.length,
                    column -> squares[column] + offsets[column] * (rowWeight * offsets[column] - 2 * sums[column]));
        }
    }
}
