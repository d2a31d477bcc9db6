package dev.facet.core.portfolio;

import dev.facet.core.BadInputException;
import dev.facet.core.Numbers;
import dev.facet.core.Options;
import dev.facet.core.Result;
import dev.facet.core.Stage;
import dev.facet.core.job.Details;
import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.Matrix;
import dev.facet.core.objective.QuadraticObjective;
import dev.facet.core.operator.StoredOperator;
import dev.facet.core.set.FeasibleSet;
import dev.facet.core.solver.Session;
import dev.facet.core.solver.Task;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;

/**
 * Portfolios of least variance for a given expected return. The return enters through its multiplier, along which the
 * solution is piecewise linear: once two solutions lie on the target's piece, the mixture between them is exact.
 */
public final class Frontier {
    private static final int MOST_ROUNDS = 200;

    private final Matrix hessian;
    private final double[] means;
    private final FeasibleSet set;
    private final boolean convex;
    private final Session session;
    private final Session search;
    private final Function<Kernels, Task> leastVariance;
    private final double[] richest;
    private final double spread;

    /** The minimiser of the variance less the multiplier times the return. */
    public record Point(double multiplier, double expectedReturn, Result result) {}

    public Frontier(
            Matrix hessian,
            double[] means,
            FeasibleSet set,
            boolean convex,
            Session session,
            Function<Kernels, Task> leastVariance) {
        this.hessian = hessian;
        this.means = means;
        this.set = set;
        this.convex = convex;
        this.session = session;
        this.leastVariance = leastVariance;
        search = session.silent();
        richest = set.bestVertex(Vectors.of(means.length, asset -> -means[asset]));
        spread =
                Math.max(Math.abs(means[Vectors.indexOfGreatest(means)]), Math.abs(means[Vectors.indexOfLeast(means)]));
    }

    /** The target, unless no portfolio reaches it. */
    public double reachable(double target, IntFunction<String> names) {
        double most = Vectors.dot(means, richest);
        if (target > most + 1e-12 * spread) {
            int[] held =
                    Vectors.sortedBy(Vectors.where(means.length, asset -> richest[asset] > 0), asset -> -means[asset]);
            String terms = Arrays.stream(held)
                    .limit(5)
                    .mapToObj(asset -> Numbers.text(richest[asset]) + " x " + Numbers.text(means[asset]) + " ("
                            + names.apply(asset) + ")")
                    .collect(Collectors.joining(" + "));
            throw new BadInputException("The target return " + Numbers.text(target)
                    + " is impossible: the most that the weights allow is " + terms + (held.length > 5 ? " + ..." : "")
                    + " = " + Numbers.text(most) + ". Lower the target, or check the periods.");
        }
        return Math.min(target, most);
    }

    /** Solves for a least return, and puts the answer in the trace. */
    public Point publish(double target) {
        Point safest = point(0, search.minimize(leastVariance));
        if (safest.expectedReturn() >= target) {
            return point(0, session.minimize(leastVariance));
        }
        Point found = reach(target, safest);
        Result stored = session.withOptions(session.options().withMaxIterations(0))
                .run(task(found.multiplier(), target, weights(found)));
        return point(
                found.multiplier(),
                stored.withStatus(found.result().status(), found.result().message()));
    }

    /** Adds points from the safest portfolio to the richest to the details, each begun from the last. The chosen one stands for the run. */
    public List<Result> trace(int count, Result chosen, Details details) {
        List<Point> points = new ArrayList<>(List.of(point(0, search.minimize(leastVariance))));
        report(chosen, points, count);
        double least = points.get(0).expectedReturn();
        double range = Vectors.dot(means, richest) - least;
        while (points.size() < count && !session.isInterrupted()) {
            Point last = points.get(points.size() - 1);
            double target = least + range * points.size() / (count - 1);
            points.add(target > last.expectedReturn() ? reach(target, last) : last);
            report(chosen, points, count);
        }
        details.put(
                "frontier",
                new Details()
                        .put(
                                "expected_return",
                                points.stream()
                                        .mapToDouble(Point::expectedReturn)
                                        .toArray())
                        .put(
                                "variance",
                                points.stream()
                                        .mapToDouble(point -> point.result().objective())
                                        .toArray()));
        return points.stream().map(Point::result).toList();
    }

    private void report(Result chosen, List<Point> points, int count) {
        Point last = points.get(points.size() - 1);
        session.publish(
                chosen,
                new Stage("frontier", points.size(), count)
                        .with("expected_return", last.expectedReturn())
                        .with("volatility", Math.sqrt(last.result().objective())));
    }

    private Point reach(double target, Point below) {
        Point low = below;
        Point high = solve(Math.max(2 * low.multiplier(), largestPull() / spread / 1024), target, weights(low));
        for (int round = 0;
                round < MOST_ROUNDS
                        && high.expectedReturn() < target - 1e-14 * spread
                        && high.result().status().isSuccess();
                round++) {
            low = high;
            high = solve(2 * low.multiplier(), target, weights(low));
        }
        for (int round = 0; ; round++) {
            Point mixed = mix(low, high, target);
            if (mixed.result().status().isSuccess() || round == MOST_ROUNDS) {
                return mixed;
            }
            // Interpolation alone can creep along one side, so every other round halves the bracket.
            Point next = solve(
                    round % 2 == 0 ? mixed.multiplier() : (low.multiplier() + high.multiplier()) / 2,
                    target,
                    weights(mixed));
            if (!next.result().status().isSuccess()) {
                return point(
                        mixed.multiplier(),
                        mixed.result()
                                .withStatus(
                                        next.result().status(), next.result().message()));
            }
            low = next.expectedReturn() < target ? next : low;
            high = next.expectedReturn() < target ? high : next;
        }
    }

    /** The mixture that has exactly the target's return, judged but not improved. Its objective is its variance. */
    private Point mix(Point low, Point high, double target) {
        double[] upper = high.expectedReturn() < target - 1e-14 * spread ? richest : weights(high);
        double rise = Vectors.dot(means, upper) - low.expectedReturn();
        double fraction = rise > 0 ? Math.min(1, (target - low.expectedReturn()) / rise) : 1;
        double[] lower = weights(low);
        double[] mixed = Vectors.of(means.length, asset -> lower[asset] + fraction * (upper[asset] - lower[asset]));
        set.repair(mixed);
        double multiplier = low.multiplier() + fraction * (high.multiplier() - low.multiplier());
        return point(
                multiplier,
                search.withOptions(session.options().withMaxIterations(0)).run(task(multiplier, target, mixed)));
    }

    private Point solve(double multiplier, double target, double[] start) {
        Options tighter = session.options().withTolerance(session.options().tolerance() / 8);
        return point(multiplier, search.withOptions(tighter).run(task(multiplier, target, start)));
    }

    private Task task(double multiplier, double target, double[] start) {
        double[] linear =
                Arrays.stream(means).map(mean -> multiplier * (target - mean)).toArray();
        return new Task(QuadraticObjective.of(hessian, linear, 0, convex, session.kernels()), set, start);
    }

    private Point point(double multiplier, Result result) {
        return new Point(multiplier, Vectors.dot(means, result.solution().toDense()), result);
    }

    private static double[] weights(Point point) {
        return point.result().solution().toDense();
    }

    /** The largest entry that the variance's gradient could have at the richest portfolio, were all signs alike. */
    private double largestPull() {
        double[] pulls = StoredOperator.of(hessian, session.kernels()).magnitudes(richest);
        return pulls[Vectors.indexOfGreatest(pulls)];
    }
}
