package dev.facet.core.regression;

import dev.facet.core.kernel.Gram;
import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;
import dev.facet.core.objective.CurvedObjective;
import dev.facet.core.objective.QuadraticObjective;
import dev.facet.core.operator.StoredOperator;
import dev.facet.core.table.ColumnScaling;
import dev.facet.core.table.ScaledColumns;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Least squares on tall data without its rows. One pass gives each fold's products of the columns, the target and the
 * constant 1 with each other, and a training set's are the sum of the other folds'.
 */
public final class GramFolds {
    private static final int MOST_FOLDS = 50;
    private static final long SPARE_BYTES = 256 << 20;

    /** Products keep half of their digits for a loss this far below the terms that it is summed from. */
    private static final double RESOLVED = 1e-7;

    private final RegressionSettings input;
    private final IntFunction<ColumnScaling> scalings;
    private final int size;

    /** What the products are taken from: near the means, so that centring them cancels no digits. */
    private final double[] origins;

    private final double[] wholeScales;
    private final List<double[][]> grams;

    /** Takes each fold's {@link #products}, and the scaling of the rows outside a fold. */
    public GramFolds(
            RegressionSettings input,
            ColumnScaling whole,
            double[] origins,
            List<double[][]> grams,
            IntFunction<ColumnScaling> scalings) {
        this.input = input;
        this.origins = origins;
        this.grams = grams;
        this.scalings = scalings;
        size = whole.scales.length;
        wholeScales = whole.scales;
    }

    /** Of the columns, the target and the constant. */
    public static double[] origins(ColumnScaling whole, double offset) {
        double[] origins = Arrays.copyOf(whole.shifts, whole.shifts.length + 2);
        origins[whole.shifts.length] = offset;
        return origins;
    }

    /** For dense rows with no missing numbers: sparse ones are cheap to pass over, and each fold would fill in other numbers. */
    public static boolean suit(RegressionSettings input, long rows, int folds, long affordableBytes) {
        int columns = input.penalty.size();
        double bytes = (2.0 * folds + 1) * columns * columns * Double.BYTES;
        return input.kind instanceof NumericTarget
                && rows >= columns
                && folds <= MOST_FOLDS
                && bytes <= Math.max(SPARE_BYTES, affordableBytes);
    }

    /** The fit without a fold. There is none if the other rows' spread in some column is lost in the rounding, as beside an outlier. */
    Optional<Fit> without(int fold, Kernels kernels) {
        double[][] products = new double[size + 2][size + 2];
        IntStream.range(0, grams.size()).filter(other -> other != fold).forEach(other -> {
            for (int row = 0; row < products.length; row++) {
                kernels.addScaled(1, grams.get(other)[row], products[row]);
            }
        });
        double[] sums = products[size + 1];
        double[] means = Vectors.of(size + 1, column -> sums[column] / sums[size + 1]);
        double[] centres = input.hasIntercept ? means : new double[size + 1];
        double[] spreadAround = input.scale.equals("standard") ? means : centres;
        double[] squares = Vectors.of(size + 1, column -> centred(products, spreadAround, column, column));
        if (!IntStream.rangeClosed(0, size)
                .allMatch(column -> (column < size && wholeScales[column] == 0)
                        || squares[column] > RESOLVED * products[column][column])) {
            return Optional.empty();
        }
        double[] scales = Vectors.of(
                size,
                column -> wholeScales[column] == 0
                        ? 0
                        : ScaledColumns.scale(input.scale, squares[column], sums[size + 1]));
        if (input.scale.equals("minmax")) {
            // Products do not hold the ranges.
            ColumnScaling scaling = scalings.apply(fold);
            Vectors.copy(scaling.scales, scales);
            IntStream.range(0, input.hasIntercept ? 0 : size)
                    .forEach(column -> centres[column] = scaling.shifts[column] - origins[column]);
        }
        return Optional.of(new GramFit(fold, products, centres, scales, kernels));
    }

    /** Those of some rows' columns, target and constant 1, each less its origin. */
    public static double[][] products(
            Matrix features, double[] response, double[] weights, int[] rows, double[] origins, Kernels kernels) {
        int size = features.columns();
        double[] roots = Vectors.of(rows.length, place -> Math.sqrt(weights[rows[place]]));
        double[] ones = Vectors.filled(features.rows(), 1);
        double[][] gram = new double[size + 2][size + 2];
        Gram.Source source = (column, from, count, out) -> {
            double[] entries = column < size ? features.column(column) : column == size ? response : ones;
            double origin = origins[column];
            for (int place = 0; place < count; place++) {
                out[place] = (entries[rows[from + place]] - origin) * roots[from + place];
            }
        };
        Gram.addLower(kernels, source, rows.length, 0, gram);
        Gram.mirror(kernels, gram);
        return gram;
    }

    private double centred(double[][] products, double[] centres, int row, int column) {
        double[] sums = products[size + 1];
        return products[row][column]
                - (centres[row] * sums[column] + sums[row] * centres[column])
                + sums[size + 1] * (centres[row] * centres[column]);
    }

    private final class GramFit implements Fit {
        private final int fold;
        private final double[] centres;
        private final double[] scales;
        private final double weight;
        private final Kernels kernels;
        private final double emptyLoss;
        private final CurvedObjective objective;

        GramFit(int fold, double[][] products, double[] centres, double[] scales, Kernels kernels) {
            this.fold = fold;
            this.centres = centres;
            this.scales = scales;
            this.kernels = kernels;
            weight = products[size + 1][size + 1];
            emptyLoss = centred(products, centres, size, size);
            double[][] hessian = new double[size][size];
            for (int row = 0; row < size; row++) {
                for (int column = 0; column < size; column++) {
                    hessian[row][column] = 2 * (scales[row] * scales[column]) * centred(products, centres, row, column);
                }
            }
            double[] linear =
                    Vectors.of(size, column -> -2 * scales[column] * centred(products, centres, column, size));
            objective = QuadraticObjective.of(DenseMatrix.ofColumns(hessian), linear, emptyLoss, true, kernels);
        }

        @Override
        public CurvedObjective objective() {
            return objective;
        }

        @Override
        public double unit() {
            return 1 / (input.kind.divisor() * weight);
        }

        /** An error is the product of a row with the coefficients, then -1 for the target, then the intercept. */
        @Override
        public Score heldOut(double[] point) {
            double[] model = Vectors.of(size + 2, column -> column < size ? point[column] * scales[column] : -1);
            model[size + 1] = -kernels.dot(centres, model);
            double[] product = new double[model.length];
            StoredOperator.of(DenseMatrix.ofColumns(grams.get(fold)), kernels).multiply(model, product);
            return new Score(grams.get(fold)[size + 1][size + 1], Math.max(0, kernels.dot(model, product)), 0);
        }

        @Override
        public boolean resolves(double loss) {
            return loss >= RESOLVED * emptyLoss;
        }
    }
}
