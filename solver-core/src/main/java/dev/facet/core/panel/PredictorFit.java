package dev.facet.core.panel;

import dev.facet.core.Audit;
import dev.facet.core.BadInputException;
import dev.facet.core.Options;
import dev.facet.core.Result;
import dev.facet.core.Status;
import dev.facet.core.Workspace;
import dev.facet.core.job.Details;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.solver.Session;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Abadie, Diamond and Hainmueller's weights: those that best match the predictors, under the importances for which they
 * best track the outcome before the treatment.
 */
public final class PredictorFit implements Estimator {
    /** Matching the predictors exactly outweighs the outcome by each of these in turn. */
    private static final List<Double> PRIORITIES = List.of(1e2, 1e6, 1e10);

    /** Those fits are too stiff to certify, and need not be: the exact match nearest to the last one is taken. */
    private static final int STEPS_PER_PRIORITY = 100;

    /** The least importances must still fix the weights, so their fit is solved far more exactly than usual. */
    private static final double TOLERANCE = 1e-10;

    private final List<Predictors.Term> terms;

    /** Each predictor's value for each of the panel's units. */
    private final double[][] values;

    public PredictorFit(Panel panel, String list, int before) {
        terms = Predictors.terms(list);
        values = terms.stream().map(term -> means(panel, term, before)).toArray(double[][]::new);
    }

    @Override
    public Estimate estimate(Comparison comparison, Session session, boolean main) {
        double[][] offsets = offsets(comparison);
        double[][] both = withOutcomes(comparison, offsets);
        Session silent = session.silent();
        Hull outcome = new Hull(comparison.histories(), comparison.history());
        double[] importances = Vectors.filled(terms.size(), 1.0 / terms.size());
        Hull even = matching(offsets, importances);
        Result matched = even.solve(silent, false);
        String how =
                "Many weights match the predictors exactly, whatever their importances; these track the outcome best.";
        double[] weights = matched.solution().toDense();
        if (even.isExact(matched)) {
            double[] best = tracking(comparison, both, weights, silent);
            weights =
                    even.others(matched, silent).map(same -> same.nearest(best)).orElse(weights);
        } else {
            ImportanceSearch search = new ImportanceSearch(offsets, comparison, session);
            importances = search.run();
            weights = search.weightsAt(importances).orElse(weights);
            how = "The importances are the best of " + search.tried() + " that were tried, so better ones may exist.";
        }
        Hull match = matching(offsets, importances);
        Result first = certified(match, weights, silent);
        Optional<SameFit> others = match.others(first, both, silent);
        Result inner = match.evenest(first, others, silent);
        Details details = balance(comparison, inner, importances);
        others.filter(unused -> main).ifPresent(same -> EffectRange.describe(comparison, same, details));
        double[] effects = comparison.differences(inner.solution().toDense());
        Result result = new Result(
                inner.status().isSuccess() ? Status.STATIONARY : inner.status(),
                "For the predictors: " + inner.message() + " " + how,
                misfit(comparison, effects),
                inner.gap(),
                0,
                inner.solveSeconds(),
                inner.kernel(),
                inner.solution(),
                Map.of());
        session.publish(result);
        return new Estimate(
                session.isInterrupted() ? session.cutShort(result, "The predictors' fit did not finish.") : result,
                effects,
                outcome.isExact(result),
                details);
    }

    /** The search keeps a row of a Gram matrix for each donor. */
    @Override
    public Workspace workspace(Comparison comparison) {
        return Estimator.super
                .workspace(comparison)
                .plusEach(Workspace.dense(comparison.donors.length, comparison.donors.length));
    }

    /** The weights must be the best for the stored importances. Whether other importances are better cannot be checked. */
    @Override
    public Audit audit(Comparison comparison, Result result, Options options) {
        double[] importances = Details.numbers(result, "predictors", "importance");
        if (importances.length != terms.size()
                || !(importances[Vectors.indexOfLeast(importances)]
                        >= 0.99 * ImportanceSearch.LEAST * importances[Vectors.indexOfGreatest(importances)])) {
            throw new BadInputException("The result's importances do not fit its predictors.");
        }
        Audit inner = matching(offsets(comparison), importances)
                .audit(
                        result.status(),
                        Details.number(result, "predictor_misfit"),
                        result.gap(),
                        result.solution(),
                        options);
        Audit outer = new Hull(comparison.histories(), comparison.history())
                .audit(Status.ITERATION_LIMIT, result.objective(), result.objective(), result.solution(), options);
        return new Audit(
                inner.verified() && outer.verified(),
                inner.verified() ? outer.message() : "For the predictors: " + inner.message(),
                outer.infeasibility(),
                outer.objective(),
                inner.gap());
    }

    private static double[] means(Panel panel, Predictors.Term term, int before) {
        int[] periods = term.from().isEmpty() ? Vectors.range(before) : panel.periodsBetween(term.from(), term.to());
        if (periods.length == 0 || periods[periods.length - 1] >= before) {
            throw new BadInputException("The predictor " + term
                    + (periods.length == 0 ? " covers no period of the panel" : " reaches into the treatment")
                    + ". Give periods from " + panel.periods.get(0) + " to " + panel.periods.get(before - 1) + ".");
        }
        double[] means = Arrays.stream(panel.covariate(term.column()))
                .mapToDouble(series -> Arrays.stream(periods)
                        .mapToDouble(period -> series[period])
                        .filter(value -> !Double.isNaN(value))
                        .average()
                        .orElse(Double.NaN))
                .toArray();
        List<String> lacking = IntStream.range(0, means.length)
                .filter(unit -> !Double.isFinite(means[unit]))
                .mapToObj(panel.units::get)
                .toList();
        if (!lacking.isEmpty()) {
            throw new BadInputException("The predictor " + term + " has no finite value for "
                    + String.join(", ", lacking.subList(0, Math.min(20, lacking.size())))
                    + (lacking.size() > 20 ? ", ..." : "")
                    + ". Widen its periods, or leave out those units with --exclude.");
        }
        return means;
    }

    /** Each donor's predictors less the treated units', in standard deviations over all of them. */
    private double[][] offsets(Comparison comparison) {
        double[][] offsets = new double[comparison.donors.length][terms.size()];
        for (int term = 0; term < values.length; term++) {
            double[] all = Vectors.gather(
                    values[term],
                    IntStream.concat(Arrays.stream(comparison.treated), Arrays.stream(comparison.donors))
                            .toArray());
            double mean = mean(all);
            double deviation = Math.sqrt(
                    Arrays.stream(all).map(value -> Math.pow(value - mean, 2)).sum() / (all.length - 1));
            double treated = mean(Vectors.gather(values[term], comparison.treated));
            for (int place = 0; place < offsets.length && deviation > 1e-14 * Math.abs(mean); place++) {
                offsets[place][term] = (values[term][comparison.donors[place]] - treated) / deviation;
            }
        }
        return offsets;
    }

    private static Hull matching(double[][] offsets, double[] importances) {
        return new Hull(offsets, new double[importances.length], importances);
    }

    private static Result certified(Hull match, double[] weights, Session session) {
        Options exact = session.options()
                .withTolerance(Math.min(TOLERANCE, session.options().tolerance()));
        Result result = match.finish(weights, session.withOptions(exact));
        return result.status() == Status.STALLED
                ? match.finish(result.solution().toDense(), session)
                : result;
    }

    /** Each donor's misses of the earlier outcomes, and then of the predictors. */
    private static double[][] withOutcomes(Comparison comparison, double[][] offsets) {
        int before = comparison.before;
        return IntStream.range(0, offsets.length)
                .mapToObj(place -> Vectors.of(
                        before + offsets[place].length,
                        row -> row < before
                                ? comparison.donor(place)[row] - comparison.actual[row]
                                : offsets[place][row - before]))
                .toArray(double[][]::new);
    }

    /** Weights that all but match the predictors, and otherwise track the outcome best. */
    private static double[] tracking(Comparison comparison, double[][] both, double[] start, Session session) {
        double scale = mean(Vectors.of(both.length, place -> misfit(comparison, both[place]))) + Double.MIN_NORMAL;
        Session brief = session.withOptions(session.options().withMaxIterations(STEPS_PER_PRIORITY));
        double[] weights = start;
        for (double priority : PRIORITIES) {
            double[] rowWeights = Vectors.of(both[0].length, row -> row < comparison.before ? 1 : priority * scale);
            weights = new Hull(both, new double[rowWeights.length], rowWeights)
                    .finish(weights, brief)
                    .solution()
                    .toDense();
        }
        return weights;
    }

    private Details balance(Comparison comparison, Result inner, double[] importances) {
        Function<ToDoubleFunction<double[]>, double[]> column =
                figure -> Arrays.stream(values).mapToDouble(figure).toArray();
        return new Details()
                .put("predictor_misfit", inner.objective())
                .put(
                        "predictors",
                        new Details()
                                .put(
                                        "predictor",
                                        terms.stream().map(Object::toString).toList())
                                .put("treated", column.apply(each -> mean(Vectors.gather(each, comparison.treated))))
                                .put(
                                        "synthetic",
                                        column.apply(each -> Vectors.dot(
                                                Vectors.gather(each, comparison.donors),
                                                inner.solution().toDense())))
                                .put("donors_mean", column.apply(each -> mean(Vectors.gather(each, comparison.donors))))
                                .put("importance", importances));
    }

    private static double misfit(Comparison comparison, double[] effects) {
        return Arrays.stream(effects, 0, comparison.before)
                .map(effect -> effect * effect)
                .sum();
    }

    private static double mean(double[] numbers) {
        return Vectors.sum(numbers) / numbers.length;
    }
}
