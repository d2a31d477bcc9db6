package dev.facet.core.problem;

import dev.facet.core.Arguments;
import dev.facet.core.Audit;
import dev.facet.core.BadInputException;
import dev.facet.core.Dataset;
import dev.facet.core.Layout;
import dev.facet.core.Options;
import dev.facet.core.Parameter;
import dev.facet.core.Problem;
import dev.facet.core.ProblemType;
import dev.facet.core.Result;
import dev.facet.core.Stage;
import dev.facet.core.job.Details;
import dev.facet.core.job.JointStatus;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.operator.StoredOperator;
import dev.facet.core.panel.Panel;
import dev.facet.core.set.Simplex;
import dev.facet.core.solver.Session;
import dev.facet.core.unmixing.SimplexFit;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** The mixture of untreated units that best tracks a treated one before the treatment, with a placebo test. */
public final class SyntheticControl implements Problem {
    public static final ProblemType TYPE = new ProblemType(
            "synthetic-control",
            "the squared misfit before the treatment",
            "synthetic-control examples/regions.csv --unit region --time year --outcome sales --treated Northmoor --start 2018",
            Layout.PANEL,
            List.of(
                    Parameter.text("treated", "The unit that was treated."),
                    Parameter.text("start", "The first treated period.")),
            Optional.empty(),
            SyntheticControl::new);

    private final Dataset data;
    private final Panel panel;
    private final int treated;
    private final int before;
    private final int[] donors;

    private SyntheticControl(Dataset data, Arguments arguments) {
        this.data = data;
        panel = new Panel(data);
        treated = panel.unit(arguments.text("treated"));
        before = panel.periodsBefore(arguments.text("start"));
        donors = Vectors.where(panel.units.size(), unit -> unit != treated);
        if (donors.length < 2) {
            throw new BadInputException(
                    "A synthetic control needs two untreated units or more, but the panel has " + donors.length + ".");
        }
    }

    @Override
    public Dataset data() {
        return data;
    }

    @Override
    public List<String> variables() {
        return IntStream.range(0, donors.length)
                .mapToObj(place -> panel.units.get(donors[place]))
                .toList();
    }

    @Override
    public Result solve(Session session) {
        Result result = session.minimize(kernels -> fit(donors).task(history(treated), kernels));
        List<Result> placebos = session.inParallel(
                donors.length,
                (own, place) -> own.run(fit(others(place)).task(history(donors[place]), own.kernels())),
                (placebo, place) -> session.publish(
                        result,
                        new Stage("placebos", place + 1, donors.length)
                                .with("misfit_ratio", ratio(effects(donors[place], others(place), placebo)))));
        double[] effects = effects(treated, donors, result);
        double[] actual = panel.series[treated];
        double[] ratios =
                Vectors.of(donors.length, place -> ratio(effects(donors[place], others(place), placebos.get(place))));
        double ratio = ratio(effects);
        long asExtreme =
                1 + Arrays.stream(ratios).filter(other -> other >= ratio).count();
        return Details.withWeights(result.solution().toDense(), place -> panel.units.get(donors[place]))
                .put("treated", panel.units.get(treated))
                .put("start", panel.periods.get(before))
                .put(
                        "mean_effect",
                        Arrays.stream(effects, before, effects.length).average().orElse(0))
                .put("misfit_ratio", ratio)
                .put("p_value", (double) asExtreme / panel.units.size())
                .put(
                        "series",
                        new Details()
                                .put("period", panel.periods)
                                .put("actual", actual)
                                .put("synthetic", Vectors.of(actual.length, period -> actual[period] - effects[period]))
                                .put("effect", effects))
                .put(
                        "placebos",
                        new Details()
                                .put(
                                        "unit",
                                        Arrays.stream(donors)
                                                .mapToObj(panel.units::get)
                                                .toList())
                                .put("misfit_ratio", ratios))
                .attachTo(JointStatus.of(result, placebos, "placebo"));
    }

    @Override
    public Audit audit(Result result, Options options) {
        return fit(donors).audit(DenseMatrix.ofColumns(history(treated)), result, options);
    }

    /** A placebo's donors leave out the truly treated unit, whose later outcomes carry the effect. */
    private int[] others(int place) {
        return Arrays.stream(donors).filter(unit -> unit != donors[place]).toArray();
    }

    private double[] history(int unit) {
        return Arrays.copyOf(panel.series[unit], before);
    }

    private SimplexFit fit(int[] pool) {
        return new SimplexFit(
                DenseMatrix.ofColumns(
                        Arrays.stream(pool).mapToObj(this::history).toArray(double[][]::new)),
                Vectors.filled(before, 1),
                Simplex.unit(pool.length));
    }

    private double[] effects(int unit, int[] pool, Result result) {
        double[] synthetic = StoredOperator.times(
                DenseMatrix.ofColumns(panel.series).select(pool),
                result.solution().toDense());
        return Vectors.of(synthetic.length, period -> panel.series[unit][period] - synthetic[period]);
    }

    /** The root mean square of the effect from the treatment on, over that before it. */
    private double ratio(double[] effects) {
        double later = Arrays.stream(effects, before, effects.length)
                .map(effect -> effect * effect)
                .average()
                .orElse(0);
        return later == 0
                ? 0
                : Math.sqrt(later
                        / Arrays.stream(effects, 0, before)
                                .map(effect -> effect * effect)
                                .average()
                                .orElse(0));
    }
}
