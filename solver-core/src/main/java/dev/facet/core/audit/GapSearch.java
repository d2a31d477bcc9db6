package dev.facet.core.audit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The audits' gap. Every plane below the function gives one, and the tangent's is poor where columns differ in their
 * units, so it is tilted by Newton steps until it confirms the claim or has no more to give.
 */
final class GapSearch {
    private static final int ROUNDS = 8;
    private static final int MOST_ITERATIONS = 600;

    private final Plane plane;
    private final Restraint restraint;
    private final double[] point;
    private final double[] clean;

    /** A variable that was tilted along stays pinned, so that the rounds cannot go in circles. */
    private final boolean[] tilted;

    private double[] rounding = new double[0];
    private double[] targets = new double[0];

    private GapSearch(Plane plane, Restraint restraint, double[] point) {
        this.plane = plane;
        this.restraint = restraint;
        this.point = point;
        clean = restraint.withoutDust(point);
        tilted = new boolean[point.length];
    }

    static double least(Plane plane, Restraint restraint, double[] point, double enough) {
        GapSearch search = new GapSearch(plane, restraint, point);
        double least = search.measure();
        // Each kind of tilt is repeated, since the first leaves the rounding of its own step.
        for (int round = 0; round < 2 && least > enough; round++) {
            least = search.tilt(restraint::isFree, least);
        }
        for (int round = 0; round < ROUNDS && least > enough; round++) {
            boolean supportOnly = round < 2;
            least = search.tilt(variable -> !supportOnly || search.isInner(variable), least);
        }
        return Math.max(0, least);
    }

    /** Entries of the gradient within their rounding of the target count as there. */
    private double measure() {
        double[] gradient = plane.gradient();
        rounding = plane.rounding();
        targets = restraint.targets(clean, gradient, rounding);
        double[] nearest = Loops.each(
                point.length,
                variable -> isPinned(variable)
                        ? Math.max(
                                gradient[variable] - rounding[variable],
                                Math.min(gradient[variable] + rounding[variable], targets[variable]))
                        : gradient[variable]);
        return restraint.gap(point, nearest, plane::misfit);
    }

    private boolean isPinned(int variable) {
        return tilted[variable]
                || restraint.pins(variable, clean[variable], plane.gradient()[variable], targets[variable]);
    }

    /** Pinned whatever its slope. */
    private boolean isInner(int variable) {
        return restraint.pins(variable, clean[variable], targets[variable], targets[variable]);
    }

    /** Returns the lesser of the new gap and the given one. */
    private double tilt(IntPredicate allowed, double least) {
        int[] variables = Loops.where(point.length, variable -> allowed.test(variable) && isPinned(variable));
        Optional<Plane.Bend> bend = variables.length == 0 ? Optional.empty() : plane.bend(variables);
        if (bend.isEmpty()) {
            return least;
        }
        Arrays.stream(variables).forEach(variable -> tilted[variable] = true);
        bend.get().tilt(new Newton(bend.get(), variables).step());
        double gap = measure();
        return gap < least ? gap : least;
    }

    /** Conjugate gradients on columns of unit length. The residuals are kept orthogonal, so conditioning cannot slow them. */
    private final class Newton {
        private final Plane.Bend bend;
        private final int[] variables;
        private final double[] units;
        private final int[] budgets;
        private final double[] shares;

        Newton(Plane.Bend bend, int[] variables) {
            this.bend = bend;
            this.variables = variables;
            double[] lengths = bend.lengths();
            // A variable without curvature makes up for the others at no cost.
            double shortest = 1e-8
                    * Arrays.stream(lengths).filter(length -> length > 0).min().orElse(1);
            units = Loops.each(lengths.length, place -> 1 / Math.max(lengths[place], shortest));
            boolean allFree = Arrays.stream(variables).allMatch(restraint::isFree);
            budgets = Arrays.stream(variables)
                    .map(variable -> allFree ? -1 : restraint.budgetOf(variable, targets[variable]))
                    .toArray();
            shares = Loops.each(
                    units.length, place -> units[place] * restraint.share(variables[place], targets[variables[place]]));
        }

        double[] step() {
            double[] gradient = plane.gradient();
            double[] residual = withinBudgets(Loops.each(
                    units.length, place -> (targets[variables[place]] - gradient[variables[place]]) * units[place]));
            double[] step = new double[units.length];
            double[] direction = residual.clone();
            List<double[]> earlier = new ArrayList<>();
            while (earlier.size() < Math.min(MOST_ITERATIONS, units.length) && !isRounding(residual)) {
                double[] product = withinBudgets(inUnits(bend.times(inUnits(direction))));
                double size = Loops.dot(residual, residual);
                double length = size / Loops.dot(direction, product);
                if (!(length > 0 && Double.isFinite(length))) {
                    break;
                }
                earlier.add(residual.clone());
                add(length, direction, step);
                add(-length, product, residual);
                earlier.forEach(other -> add(-Loops.dot(other, residual) / Loops.dot(other, other), other, residual));
                double turn = Loops.dot(residual, residual) / size;
                Arrays.setAll(direction, place -> residual[place] + turn * direction[place]);
            }
            return inUnits(step);
        }

        private boolean isRounding(double[] residual) {
            return IntStream.range(0, residual.length)
                    .allMatch(place -> Math.abs(residual[place]) <= rounding[variables[place]] * units[place] / 4);
        }

        private double[] inUnits(double[] vector) {
            return Loops.each(vector.length, place -> vector[place] * units[place]);
        }

        private double[] withinBudgets(double[] vector) {
            double[] spent = new double[2 + Arrays.stream(budgets).max().orElse(0)];
            double[] squares = new double[spent.length];
            for (int place = 0; place < vector.length; place++) {
                spent[budgets[place] + 1] += shares[place] * vector[place];
                squares[budgets[place] + 1] += shares[place] * shares[place];
            }
            return Loops.each(
                    vector.length,
                    place -> vector[place]
                            - (budgets[place] < 0
                                    ? 0
                                    : shares[place] * spent[budgets[place] + 1] / squares[budgets[place] + 1]));
        }

        private static void add(double factor, double[] source, double[] target) {
            Arrays.setAll(target, place -> target[place] + factor * source[place]);
        }
    }
}
