package dev.facet.core.regression;

import dev.facet.core.Result;
import dev.facet.core.job.Details;
import dev.facet.core.job.JointStatus;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.set.FeasibleSet;
import dev.facet.core.solver.Session;
import dev.facet.core.solver.Task;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;

/** The solutions for a rising series of budgets, each begun from the last and on the same Gram matrix. */
public final class RegressionPath {
    private static final int MOST_DOUBLINGS = 40;

    /** A wider budget is of no use once the fit leaves this little of the loss, or gains a hundredth of that. */
    private static final double NEGLIGIBLE = 1e-3;

    /** The details follow this many coefficients, the largest. */
    private static final int MOST_CURVES = 200;

    private final RegressionFit fit;
    private final double[] radii;
    private final List<Result> results = new ArrayList<>();
    private final Result end;

    /** The observer is told each radius's place while the fit stands at its solution. */
    public RegressionPath(RegressionFit fit, Session session, double[] radii, IntConsumer observer) {
        this.fit = fit;
        this.radii = radii;
        Task last = fit.task(radii[radii.length - 1]);
        double[] point = last.start();
        while (results.size() < radii.length && !session.isInterrupted()) {
            Task task = fit.task(radii[results.size()]);
            // A quadratic needs one step from the last solution, whose gradient is known. Others gain from a guess.
            Result result = session.run(task.from(
                    task.objective().isQuadratic() || results.size() < 2 ? point : extrapolated(point, task.set())));
            point = result.solution().toDense();
            observer.accept(results.size());
            results.add(result);
        }
        end = results.size() == radii.length
                ? JointStatus.of(results.get(radii.length - 1), results, "path value")
                : session.cutShort(
                        session.run(last.from(point)),
                        "The path has " + results.size() + " of its " + radii.length + " values.");
    }

    /** Spaced as squares, which is closest at small budgets, where variables enter fastest. */
    public static double[] grid(double widest, int values) {
        return Vectors.of(values, index -> widest * Math.pow((index + 1.0) / values, 2));
    }

    /** Doubles the budget until it is not spent, or buys next to nothing. */
    public static double widestUseful(RegressionFit fit, Session session) {
        Result empty = session.run(fit.task(0));
        double[] point = empty.solution().toDense();
        double tau = empty.objective() / fit.multiplier(point) / 4;
        double value = empty.objective();
        for (int doubling = 0; doubling < MOST_DOUBLINGS && Double.isFinite(tau); doubling++, tau *= 2) {
            Result result = session.run(fit.task(tau).from(point));
            point = result.solution().toDense();
            double negligible = NEGLIGIBLE * empty.objective();
            if (Vectors.sumOfMagnitudes(point) < (1 - NEGLIGIBLE) * tau
                    || result.objective() < negligible
                    || value - result.objective() < negligible / 100
                    || !result.status().isSuccess()) {
                break;
            }
            value = result.objective();
        }
        return Vectors.sumOfMagnitudes(point);
    }

    /** Follows the last two solutions' line to the next radius. A weight that would cross zero stays there. */
    private double[] extrapolated(double[] last, FeasibleSet ball) {
        int next = results.size();
        double[] before = results.get(next - 2).solution().toDense();
        double stretch = (radii[next] - radii[next - 1]) / (radii[next - 1] - radii[next - 2]);
        double[] guess = last.clone();
        for (int column = 0; column < guess.length && Double.isFinite(stretch); column++) {
            double moved = last[column] + stretch * (last[column] - before[column]);
            guess[column] = moved * last[column] > 0 ? moved : 0;
        }
        ball.repair(guess);
        return guess;
    }

    /** The result at the last radius, with the status of the whole path. */
    public Result end() {
        return end;
    }

    public Details details(IntFunction<String> names) {
        Map<Integer, double[]> curves = new TreeMap<>();
        for (int place = 0; place < results.size(); place++) {
            int[] indices = results.get(place).solution().indices();
            double[] values = results.get(place).solution().values();
            for (int entry = 0; entry < indices.length; entry++) {
                curves.computeIfAbsent(indices[entry], column -> new double[results.size()])[place] = values[entry];
            }
        }
        double[] units = fit.coefficients(Vectors.filled(end.solution().length(), 1));
        Details weights = new Details();
        curves.entrySet().stream()
                .sorted(Comparator.comparingDouble(curve -> -Vectors.sumOfMagnitudes(curve.getValue())))
                .limit(MOST_CURVES)
                .forEach(curve -> weights.put(
                        names.apply(curve.getKey()),
                        Arrays.stream(curve.getValue())
                                .map(value -> value * units[curve.getKey()])
                                .toArray()));
        return new Details()
                .put("tau", Arrays.copyOf(radii, results.size()))
                .put(
                        "objective",
                        results.stream().mapToDouble(Result::objective).toArray())
                .put(
                        "support",
                        results.stream()
                                .mapToDouble(result -> result.solution().indices().length)
                                .toArray())
                .put("weights", weights);
    }
}
