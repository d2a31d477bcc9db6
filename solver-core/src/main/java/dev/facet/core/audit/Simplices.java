package dev.facet.core.audit;

import dev.facet.core.set.Face;
import dev.facet.core.set.FeasibleSet;
import dev.facet.core.set.GroupedSimplex;
import dev.facet.core.set.L1Ball;
import java.util.Arrays;
import java.util.Comparator;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Blocks of weights with given sums and bounds. It takes only the set's description from the set. */
final class Simplices implements Restraint {
    private final int[] blockOf;
    private final int[][] members;
    private final double[] totals;
    private final double[] lower;
    private final double[] upper;

    private Simplices(FeasibleSet set) {
        double[] inside = set.center();
        Face face = set.face(inside, new double[inside.length]);
        blockOf = IntStream.range(0, inside.length).map(face::block).toArray();
        members = IntStream.range(0, inside.length)
                .boxed()
                .collect(Collectors.groupingBy(face::block, TreeMap::new, Collectors.toList()))
                .values()
                .stream()
                .map(block -> block.stream().mapToInt(Integer::intValue).toArray())
                .toArray(int[][]::new);
        totals = Loops.each(members.length, block -> Loops.sum(Loops.pick(inside, members[block])));
        lower = Loops.each(inside.length, face::low);
        upper = Loops.each(inside.length, face::high);
    }

    static Restraint of(FeasibleSet set) {
        if (set instanceof GroupedSimplex grouped) {
            return new Groups(grouped);
        }
        return set instanceof L1Ball
                ? Norm.budget(Loops.each(set.dimension(), variable -> 1), false, set.budget())
                : new Simplices(set);
    }

    @Override
    public double infeasibility(double[] point) {
        return Math.max(
                Loops.largest(Loops.each(
                        point.length,
                        variable -> (point[variable]
                                        - Math.max(lower[variable], Math.min(upper[variable], point[variable])))
                                / totals[blockOf[variable]])),
                Loops.largest(Loops.each(
                        totals.length, block -> Loops.sum(Loops.pick(point, members[block])) / totals[block] - 1)));
    }

    @Override
    public double[] targets(double[] point, double[] gradient, double[] rounding) {
        double[] multipliers = Loops.each(totals.length, block -> {
            int[] inner = Arrays.stream(members[block])
                    .filter(variable -> point[variable] > lower[variable] && point[variable] < upper[variable])
                    .toArray();
            return inner.length == 0
                    ? marginal(block, gradient)
                    : Loops.surestMean(Loops.pick(gradient, inner), Loops.pick(rounding, inner));
        });
        return Loops.each(point.length, variable -> multipliers[blockOf[variable]]);
    }

    @Override
    public boolean pins(int variable, double value, double slope, double target) {
        return (value > lower[variable] || slope < target) && (value < upper[variable] || slope > target);
    }

    @Override
    public int budgetOf(int variable, double target) {
        return blockOf[variable];
    }

    @Override
    public double share(int variable, double target) {
        return 1;
    }

    /** At the best vertex, weights whose slopes are below their block's marginal one are at their greatest, and those above at their least. */
    @Override
    public double gap(double[] point, double[] gradient, DoubleUnaryOperator misfit) {
        double[] marginals = Loops.each(totals.length, block -> marginal(block, gradient));
        return misfit.applyAsDouble(1)
                + Loops.sum(Loops.each(point.length, variable -> {
                    double excess = gradient[variable] - marginals[blockOf[variable]];
                    return excess * (point[variable] - (excess < 0 ? upper[variable] : lower[variable]));
                }));
    }

    /** The slope of the last weight that is needed when the block is filled from the least slope up. */
    private double marginal(int block, double[] gradient) {
        double left = totals[block] - Loops.sum(Loops.pick(lower, members[block]));
        double marginal = 0;
        for (int variable : Arrays.stream(members[block])
                .boxed()
                .sorted(Comparator.comparingDouble(member -> gradient[member]))
                .toList()) {
            marginal = gradient[variable];
            left -= upper[variable] - lower[variable];
            if (left <= 1e-14 * totals[block]) {
                break;
            }
        }
        return marginal;
    }
}
