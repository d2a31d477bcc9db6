package dev.facet.core.panel;

import dev.facet.core.kernel.Cholesky;
import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.operator.StoredOperator;
import dev.facet.core.set.Simplex;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The weights on a simplex that mix some columns into the same vector as given ones do: a polytope, and the projection onto it. */
final class SameFit {
    /** An equation that keeps less than this of its length follows from the others. */
    private static final double DEPENDENT = 1e-9;

    private static final double MET = 1e-14;
    private static final int MOST_NEWTON_STEPS = 300;
    private static final int MOST_PUSHES = 12;

    private final int[] members;
    private final double[] known;

    /** Orthonormal equations on the members, and their right-hand sides. */
    private final double[][] equations;

    private final double[] sides;
    private final Kernels kernels;

    private SameFit(int[] members, double[] known, List<double[]> equations, Kernels kernels) {
        this.kernels = kernels;
        this.members = members;
        this.known = known;
        this.equations = equations.toArray(double[][]::new);
        sides = products(Vectors.gather(known, members));
    }

    /** Only the members may have weight. Empty where the equations leave them no freedom. */
    static Optional<SameFit> of(double[][] columns, double[] weights, int[] members, Kernels kernels) {
        List<double[]> equations =
                new ArrayList<>(List.of(Vectors.filled(members.length, 1 / Math.sqrt(members.length))));
        for (int row = 0; row < columns[0].length && equations.size() < members.length; row++) {
            kernels.checkpoint();
            int place = row;
            double level = columns[members[0]][row];
            double[] equation = Vectors.of(members.length, member -> columns[members[member]][place] - level);
            double before = Math.sqrt(kernels.dot(equation, equation)) + 1e-5 * Math.abs(level);
            // A second pass restores what cancellation took from the first.
            Stream.concat(equations.stream(), equations.stream())
                    .forEachOrdered(other -> kernels.addScaled(-kernels.dot(other, equation), other, equation));
            double after = Math.sqrt(kernels.dot(equation, equation));
            if (after > DEPENDENT * before) {
                Vectors.scale(1 / after, equation);
                equations.add(equation);
            }
        }
        return equations.size() < members.length
                ? Optional.of(new SameFit(members, weights, equations, kernels))
                : Optional.empty();
    }

    /** The least value of a linear function. Projections of ever longer steps down its gradient end at its best vertex. */
    double least(double[] gradient) {
        double mean = Vectors.sum(Vectors.gather(gradient, members)) / members.length;
        double size = Arrays.stream(members)
                .mapToDouble(member -> Math.abs(gradient[member] - mean))
                .max()
                .orElseThrow();
        double[] point = known;
        double least = Vectors.dot(gradient, point);
        for (int push = 0; push < MOST_PUSHES && size > 0; push++) {
            double[] from = point;
            double length = Math.pow(3, push) / size;
            point = nearest(Vectors.of(from.length, variable -> from[variable] - length * (gradient[variable] - mean)));
            double gain = least - Vectors.dot(gradient, point);
            least -= Math.max(0, gain);
            if (gain <= 1e-10 * size) {
                break;
            }
        }
        return least;
    }

    /** By Newton's method on the equations' multipliers, of which there are few. Should that fail, the known weights. */
    double[] nearest(double[] point) {
        double[] shifted = Vectors.gather(point, members);
        double scale = 1 + Vectors.sumOfMagnitudes(shifted) / members.length;
        for (int step = 0; step < MOST_NEWTON_STEPS; step++) {
            kernels.checkpoint();
            double[] weights = Vectors.of(shifted.length, member -> Math.max(0, shifted[member]));
            double[] shortfall = sides.clone();
            kernels.addScaled(-1, products(weights), shortfall);
            double size = Math.sqrt(kernels.dot(shortfall, shortfall));
            if (size <= MET * scale) {
                double[] nearest = new double[point.length];
                Vectors.scatter(weights, members, nearest);
                Simplex.unit(nearest.length).repair(nearest);
                return nearest;
            }
            double[] multipliers = newtonStep(weights, shortfall, 1e-13 + 1e-4 * Math.min(1, size));
            double[] change = StoredOperator.times(DenseMatrix.ofColumns(equations), multipliers);
            kernels.addScaled(stepLength(shifted, change, kernels.dot(shortfall, multipliers)), change, shifted);
        }
        return known;
    }

    private double[] newtonStep(double[] weights, double[] shortfall, double damping) {
        int[] positive = Vectors.where(weights.length, member -> weights[member] > 0);
        double[][] parts = Arrays.stream(equations)
                .map(equation -> Vectors.gather(equation, positive))
                .toArray(double[][]::new);
        Cholesky factor = Cholesky.of(kernels, parts.length, (row, out) -> {
                    IntStream.rangeClosed(0, row)
                            .forEach(column -> out[column] = kernels.dot(parts[row], parts[column]));
                    out[row] += damping;
                })
                .orElseThrow();
        double[] step = shortfall.clone();
        factor.forward(step);
        factor.backward(step);
        return step;
    }

    /** Where the dual's slope, which starts as given, falls to zero. */
    private static double stepLength(double[] shifted, double[] change, double slope) {
        DoubleUnaryOperator fall = length -> Vectors.sum(Vectors.of(
                shifted.length,
                member -> change[member]
                        * (shifted[member] > 0
                                ? Math.max(-shifted[member], length * change[member])
                                : Math.max(0, shifted[member] + length * change[member]))));
        double high = 1;
        for (int doubling = 0; doubling < 40 && fall.applyAsDouble(2 * high) < slope; doubling++) {
            high *= 2;
        }
        double low = 0;
        for (int halving = 0; halving < 50 && fall.applyAsDouble(high) > 1.1 * slope; halving++) {
            double middle = (low + high) / 2;
            boolean beyond = fall.applyAsDouble(middle) > slope;
            high = beyond ? middle : high;
            low = beyond ? low : middle;
        }
        return high;
    }

    private double[] products(double[] weights) {
        return Vectors.of(equations.length, equation -> kernels.dot(equations[equation], weights));
    }
}
