package dev.facet.core.panel;

import dev.facet.core.Result;
import dev.facet.core.Stage;
import dev.facet.core.job.Details;
import dev.facet.core.job.JointStatus;
import dev.facet.core.kernel.Draws;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.solver.Session;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** An estimate, and the placebos that it is judged by. */
public final class Study {
    /** Placebos of several units are drawn at random, as are those of a standard error among very many donors. */
    private static final int DRAWS = 200;

    private final Comparison main;
    private final Estimator estimator;
    private final Session session;

    public Study(Comparison main, Estimator estimator, Session session) {
        this.main = main;
        this.estimator = estimator;
        this.session = session;
    }

    public Result solve() {
        Estimator.Estimate estimate = estimator.estimate(main, session, true);
        List<Comparison> placebos = placebos();
        List<Estimator.Estimate> others = session.inParallel(
                placebos.size(),
                (own, place) -> estimator.estimate(placebos.get(place), own, false),
                (placebo, place) -> session.publish(
                        estimate.result(),
                        new Stage("placebos", place + 1, placebos.size()).with("misfit_ratio", ratio(placebo))));
        double[] effects = estimate.effects();
        Details details = Details.withWeights(
                        estimate.result().solution().toDense(), place -> main.panel.units.get(main.donors[place]))
                .put("treated", name(main))
                .put("start", main.panel.periods.get(main.before))
                .put("mean_effect", main.laterMean(effects))
                .put("misfit_ratio", ratio(estimate));
        judge(estimate, others, details);
        return details.put(
                        "series",
                        new Details()
                                .put("period", main.panel.periods)
                                .put("actual", main.actual)
                                .put(
                                        "synthetic",
                                        Vectors.of(effects.length, period -> main.actual[period] - effects[period]))
                                .put("effect", effects))
                .put(
                        "placebos",
                        new Details()
                                .put("unit", placebos.stream().map(Study::name).toList())
                                .put(
                                        "misfit_ratio",
                                        others.stream().mapToDouble(this::ratio).toArray())
                                .put(
                                        "effects",
                                        others.stream()
                                                .map(placebo -> Arrays.stream(placebo.effects())
                                                        .boxed()
                                                        .toList())
                                                .toList()))
                .putAll(estimate.details())
                .attachTo(JointStatus.of(
                        estimate.result(),
                        others.stream().map(Estimator.Estimate::result).toList(),
                        "placebo"));
    }

    private List<Comparison> placebos() {
        int count = main.treated.length;
        if (!estimator.hasStandardError() || (count == 1 && main.donors.length <= DRAWS)) {
            return IntStream.range(0, main.donors.length)
                    .mapToObj(main::placebo)
                    .toList();
        }
        Draws draws = new Draws(session.options().seed(), -2);
        return count >= main.donors.length
                ? List.of()
                : Stream.generate(() ->
                                main.placebo(Arrays.copyOf(draws.shuffle(Vectors.range(main.donors.length)), count)))
                        .limit(DRAWS)
                        .toList();
    }

    private void judge(Estimator.Estimate estimate, List<Estimator.Estimate> placebos, Details details) {
        if (placebos.isEmpty()) {
            details.note("A placebo standard error needs more donors than treated units.");
            return;
        }
        ToDoubleFunction<Estimator.Estimate> statistic =
                estimator.hasStandardError() ? each -> Math.abs(main.laterMean(each.effects())) : this::ratio;
        long asExtreme = placebos.stream()
                .filter(placebo -> statistic.applyAsDouble(placebo) >= statistic.applyAsDouble(estimate))
                .count();
        details.put("p_value", (1.0 + asExtreme) / (1 + placebos.size()));
        if (estimator.hasStandardError()) {
            double[] effects = placebos.stream()
                    .mapToDouble(placebo -> main.laterMean(placebo.effects()))
                    .toArray();
            Vectors.add(-Vectors.sum(effects) / effects.length, effects);
            details.put("standard_error", Math.sqrt(Vectors.dot(effects, effects) / effects.length));
        } else if (estimate.exact()) {
            details.note(
                    "The fit before the treatment is exact, so the misfit ratio has no size, and says nothing of the effect. The p-value only"
                            + " counts the units that are fitted exactly: " + (1 + asExtreme) + " of "
                            + (1 + placebos.size()) + ".");
        }
    }

    /** The root mean square of the effect from the treatment on, over that before it. Exact fits all tie, at infinity. */
    private double ratio(Estimator.Estimate estimate) {
        double[] squares =
                Arrays.stream(estimate.effects()).map(effect -> effect * effect).toArray();
        double later = main.laterMean(squares);
        if (estimate.exact()) {
            return Double.POSITIVE_INFINITY;
        }
        return later == 0
                ? 0
                : Math.sqrt(
                        later / Arrays.stream(squares, 0, main.before).average().orElseThrow());
    }

    private static String name(Comparison comparison) {
        return Arrays.stream(comparison.treated)
                .mapToObj(comparison.panel.units::get)
                .collect(Collectors.joining(", "));
    }
}
