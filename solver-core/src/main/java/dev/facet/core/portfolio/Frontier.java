package dev.facet.core.portfolio;

import dev.facet.core.Options;
import dev.facet.core.Result;
import dev.facet.core.Status;
import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.Matrix;
import dev.facet.core.objective.QuadraticObjective;
import dev.facet.core.operator.StoredOperator;
import dev.facet.core.set.FeasibleSet;
import dev.facet.core.solver.Session;
import dev.facet.core.solver.Stopping;
import dev.facet.core.solver.Task;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * The efficient portfolios. Each minimises the variance less a multiplier times the return, and is piecewise linear in
 * that multiplier: once two solutions lie on the piece of the one that is sought, the mixture between them is exact.
 */
final class Frontier {
    private static final int MOST_ROUNDS = 200;
    private static final int HALVINGS = 64;
    private static final double ROUNDING = 1e-15;

    /** The solves that a point is mixed from are so many times more exact than it must be. */
    private static final double TIGHTER = 8;

    final Point safest;
    final Point richest;

    /** The largest expected return's size, and the largest variance: what rounding is measured against. */
    final double returnScale;

    final double varianceScale;

    private final QuadraticObjective variance;
    private final StoredOperator hessian;
    private final double[] means;
    private final FeasibleSet set;
    private final Session search;
    private final List<Point> solved = new ArrayList<>();
    private Consumer<Point> observer = point -> {};

    /**
     * A portfolio, and how the solve or the test that gave it ended.
     *
     * @param slopes the variance's gradient
     */
    @SuppressWarnings("ArrayRecordComponent")
    record Point(
            double multiplier,
            double expectedReturn,
            double variance,
            double[] weights,
            double[] slopes,
            Result result) {
        boolean isSolved() {
            return result.status().isSuccess();
        }

        Point withResult(Result other) {
            return new Point(multiplier, expectedReturn, variance, weights, slopes, other);
        }
    }

    /** Says which efficient portfolio is sought: this is negative before it, and positive after. */
    @FunctionalInterface
    interface Goal {
        double excess(double multiplier, double expectedReturn, double variance);

        default double excess(Point point) {
            return excess(point.multiplier, point.expectedReturn, point.variance);
        }
    }

    Frontier(
            Matrix matrix,
            double[] means,
            FeasibleSet set,
            boolean convex,
            Session session,
            Function<Kernels, Task> leastVariance) {
        this.means = means;
        this.set = set;
        search = session.silent();
        hessian = StoredOperator.of(matrix, session.kernels());
        variance = QuadraticObjective.variance(matrix, convex, session.kernels());
        returnScale = Arrays.stream(means).map(Math::abs).max().orElseThrow();
        varianceScale = IntStream.range(0, means.length)
                .mapToDouble(asset -> matrix.get(asset, asset) / 2)
                .max()
                .orElseThrow();
        Result least = search.minimize(leastVariance);
        safest = point(0, least.solution().toDense(), least);
        richest = point(0, set.bestVertex(Vectors.of(means.length, asset -> -means[asset])), least);
        solved.add(safest);
    }

    /** It is told of each solve from now on. */
    void observe(Consumer<Point> other) {
        observer = other;
    }

    /**
     * The point at which the goal's excess is zero, or the nearer end. The test certifies a candidate, or says why not.
     *
     * @param endsAtRichest false for a goal that every frontier passes, at a large enough multiplier
     */
    Point reach(Goal goal, boolean endsAtRichest, UnaryOperator<Point> test) {
        int failures = 0;
        for (int round = 0; ; round++) {
            Point low = solved.stream()
                    .filter(point -> goal.excess(point) <= 0)
                    .max(Comparator.comparingDouble(Point::multiplier))
                    .orElse(safest);
            Optional<Point> high = solved.stream()
                    .filter(point -> goal.excess(point) > 0 && point.multiplier >= low.multiplier)
                    .min(Comparator.comparingDouble(Point::multiplier));
            boolean atEnd = high.isEmpty()
                    && endsAtRichest
                    && low.expectedReturn >= richest.expectedReturn - 1e-12 * returnScale;
            Point candidate = atEnd ? low : mix(low, high.orElse(richest), goal);
            if (high.isPresent() || atEnd) {
                candidate = test.apply(candidate);
                failures++;
            }
            if ((candidate.isSolved() && (high.isPresent() || atEnd)) || round == MOST_ROUNDS) {
                return round < MOST_ROUNDS ? candidate : stalled(candidate);
            }
            Point next = solve(
                    high.isPresent() ? between(low, high.get(), candidate, goal, round) : beyond(low, goal),
                    high.isPresent() ? candidate : low,
                    failures);
            if (!next.isSolved()) {
                return candidate.withResult(next.result);
            }
        }
    }

    /** The loop's verdict on a point as it is, under a part of the tolerance. */
    Point judged(Point point, double part, Session session) {
        Options options = search.options()
                .withMaxIterations(0)
                .withTolerance(part * search.options().tolerance());
        return point.withResult(session.withOptions(options).run(task(point.multiplier, point)));
    }

    /** Where many portfolios have no risk, one of them is among the safest, whatever the tiny multiplier that led to it. */
    Point judged(Point point, double part) {
        return judged(isRiskless(point) ? point(0, point.weights, point.result) : point, part, search);
    }

    /** Every solve bounds the variance at any return from below. That certifies a point sooner than its own gap does. */
    Point bounded(Point point) {
        double gap = point.variance
                - solved.stream()
                        .mapToDouble(known -> known.variance
                                - known.result.gap()
                                + known.multiplier * (point.expectedReturn - known.expectedReturn))
                        .max()
                        .orElseThrow();
        boolean certain = variance.isConvex() && gap <= Stopping.threshold(search.options(), point.variance, 0);
        return certain ? point.withResult(point.result.withStatus(Status.OPTIMAL, "")) : judged(point, 1);
    }

    private boolean isRiskless(Point point) {
        return variance.isConvex() && point.variance <= ROUNDING * varianceScale;
    }

    /** A test that keeps failing may ask for more than the solves have, so they are then made more exact. */
    private Point solve(double multiplier, Point start, int failures) {
        double exactness = Math.pow(TIGHTER, 2 + Math.max(0, Math.min(8, failures - 8)));
        Options tighter = search.options().withTolerance(search.options().tolerance() / exactness);
        Result result = search.withOptions(tighter).run(task(multiplier, start));
        // Only the mixtures must be certified, so a solve that merely cannot be this exact still serves.
        Point point = point(
                multiplier,
                result.solution().toDense(),
                result.status() == Status.STALLED ? result.withStatus(safest.result.status(), "") : result);
        if (point.isSolved()) {
            solved.add(point);
            observer.accept(point);
        }
        return point;
    }

    /** Along the secant of the two last solves, which is exact if they share the goal's piece. Every third round halves. */
    private double between(Point low, Point high, Point mixed, Goal goal, int round) {
        double secant = secant(solved.get(solved.size() - 1), solved.get(Math.max(0, solved.size() - 2)), goal);
        return round % 3 == 2 && round > 4
                ? (low.multiplier + high.multiplier) / 2
                : secant > low.multiplier && secant < high.multiplier ? secant : mixed.multiplier;
    }

    /** The return flattens as assets leave, so the secant falls short, and is stretched. */
    private double beyond(Point low, Goal goal) {
        if (low.multiplier == 0) {
            return Math.max(low.variance, 1e-9 * varianceScale) / returnScale + Double.MIN_NORMAL;
        }
        Point before = solved.stream()
                .filter(point -> point.multiplier < low.multiplier)
                .max(Comparator.comparingDouble(Point::multiplier))
                .orElse(safest);
        double step = 1.25 * (secant(low, before, goal) - low.multiplier);
        return low.multiplier + (step > 1e-3 * low.multiplier ? Math.min(step, 30 * low.multiplier) : low.multiplier);
    }

    private static double secant(Point first, Point second, Goal goal) {
        return first.multiplier
                - goal.excess(first)
                        * (first.multiplier - second.multiplier)
                        / (goal.excess(first) - goal.excess(second));
    }

    /** The mixture at which the excess changes sign. The variance along the line is a parabola, so that takes no products. */
    private Point mix(Point low, Point high, Goal goal) {
        double cross = search.kernels().dot(low.slopes, high.weights);
        DoubleUnaryOperator varianceAt =
                share -> (1 - share) * ((1 - share) * low.variance + share * cross) + share * share * high.variance;
        double below = 0;
        double above = 1;
        for (int halving = 0; halving < HALVINGS; halving++) {
            double share = (below + above) / 2;
            boolean past = goal.excess(
                            along(low.multiplier, high.multiplier, share),
                            along(low.expectedReturn, high.expectedReturn, share),
                            varianceAt.applyAsDouble(share))
                    > 0;
            above = past ? share : above;
            below = past ? below : share;
        }
        double share = above == 1 ? 1 : below;
        double[] mixed = Vectors.of(means.length, asset -> along(low.weights[asset], high.weights[asset], share));
        set.repair(mixed);
        return point(along(low.multiplier, high.multiplier, share), mixed, low.result);
    }

    private static double along(double from, double to, double share) {
        return share == 1 ? to : from + share * (to - from);
    }

    /** The return is measured from the start's, so that the objective there is the variance. */
    private Task task(double multiplier, Point start) {
        if (multiplier == 0) {
            return new Task(variance, set, start.weights);
        }
        return new Task(
                variance.withLinear(
                        Vectors.of(means.length, asset -> multiplier * (start.expectedReturn - means[asset]))),
                set,
                start.weights);
    }

    private Point point(double multiplier, double[] weights, Result result) {
        double[] slopes = new double[weights.length];
        hessian.multiply(weights, slopes);
        double value = search.kernels().dot(slopes, weights) / 2;
        return new Point(
                multiplier,
                search.kernels().dot(means, weights),
                variance.isConvex() ? Math.max(0, value) : value,
                weights,
                slopes,
                result);
    }

    private static Point stalled(Point point) {
        return point.withResult(point.result.withStatus(
                Status.STALLED, "The search along the frontier makes no more progress in double precision."));
    }
}
