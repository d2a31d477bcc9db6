package dev.facet.core.panel;

import dev.facet.core.Audit;
import dev.facet.core.BadInputException;
import dev.facet.core.Options;
import dev.facet.core.Result;
import dev.facet.core.SparseVector;
import dev.facet.core.Workspace;
import dev.facet.core.job.Details;
import dev.facet.core.job.JointStatus;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.solver.Session;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Algorithm 1 of Arkhangelsky, Athey, Hirshberg, Imbens and Wager, "Synthetic Difference-in-Differences": ridge weights on
 * the donors, and weights on the earlier periods. Each has an intercept, which centring takes out.
 */
public final class DifferenceInDifferences implements Estimator {
    @Override
    public Estimate estimate(Comparison comparison, Session session, boolean main) {
        if (comparison.before < 2) {
            throw new BadInputException(
                    "sdid needs two periods before the start, to measure the noise by. Choose a later start, or the classic estimator.");
        }
        Result units = unitFit(comparison).solve(session, main);
        // The paper's ridge on these is vanishingly small: it only picks the most even of the best weights.
        Hull timeFit = timeFit(comparison);
        Result first = timeFit.solve(session.silent(), false);
        Result periods = timeFit.evenest(first, timeFit.others(first, session), session.silent());
        double[] effects = effects(
                comparison, units.solution().toDense(), periods.solution().toDense());
        Details details = new Details()
                .put(
                        "time_weights",
                        new Details()
                                .put("period", comparison.panel.periods.subList(0, comparison.before))
                                .put("weight", periods.solution().toDense()));
        return new Estimate(
                JointStatus.of(units, List.of(periods), "the periods' fit"),
                effects,
                false,
                details.put("time_misfit", periods.objective()).put("time_gap", periods.gap()));
    }

    /** The ridge gives each donor a row, in the columns and in a copy less the target, and may give each a weight. */
    @Override
    public Workspace workspace(Comparison comparison) {
        int size = Math.max(comparison.donors.length, comparison.before);
        int rows = comparison.donors.length + comparison.before;
        return Workspace.ofSolve(rows, size, size)
                .copyingColumnsOf(rows)
                .plusEach(2 * Workspace.dense(rows, comparison.donors.length));
    }

    @Override
    public boolean hasStandardError() {
        return true;
    }

    @Override
    public Audit audit(Comparison comparison, Result result, Options options) {
        Audit units = unitFit(comparison).audit(result, options);
        double[] weights = Details.numbers(result, "time_weights", "weight");
        Audit periods = timeFit(comparison)
                .audit(
                        result.status(),
                        Details.number(result, "time_misfit"),
                        Details.number(result, "time_gap"),
                        SparseVector.of(weights),
                        options);
        return !units.verified() || periods.verified()
                ? units
                : new Audit(
                        false,
                        "For the periods' weights: " + periods.message(),
                        units.infeasibility(),
                        units.objective(),
                        units.gap());
    }

    private static double[] effects(Comparison comparison, double[] unitWeights, double[] timeWeights) {
        double[] effects = comparison.differences(unitWeights);
        Vectors.add(-Vectors.dot(timeWeights, effects), effects);
        return effects;
    }

    /** The ridge is one more row for each donor. */
    private static Hull unitFit(Comparison comparison) {
        int before = comparison.before;
        double[][] histories = comparison.histories();
        double[] changes = centred(Arrays.stream(histories)
                .flatMapToDouble(history ->
                        IntStream.range(1, before).mapToDouble(period -> history[period] - history[period - 1]))
                .toArray());
        double noise = Math.sqrt(Vectors.dot(changes, changes) / Math.max(1, changes.length - 1));
        double ridge = Math.pow((double) comparison.treated.length * (comparison.actual.length - before), 0.25)
                * noise
                * Math.sqrt(before);
        double[][] columns = new double[histories.length][];
        for (int donor = 0; donor < columns.length; donor++) {
            columns[donor] = Arrays.copyOf(centred(histories[donor]), before + columns.length);
            columns[donor][before + donor] = ridge;
        }
        return new Hull(columns, Arrays.copyOf(centred(comparison.history()), before + columns.length));
    }

    private static Hull timeFit(Comparison comparison) {
        int donors = comparison.donors.length;
        return new Hull(
                IntStream.range(0, comparison.before)
                        .mapToObj(period ->
                                centred(Vectors.of(donors, place -> comparison.donor(place)[period])))
                        .toArray(double[][]::new),
                centred(Vectors.of(donors, place -> comparison.laterMean(comparison.donor(place)))));
    }

    /** Measured from the first value, since a large level's rounding would leave a part that no weights can fit. */
    private static double[] centred(double[] values) {
        double[] centred = Vectors.of(values.length, place -> values[place] - values[0]);
        Vectors.add(-Vectors.sum(centred) / centred.length, centred);
        return centred;
    }
}
