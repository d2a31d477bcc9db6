package dev.facet.core.problem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.facet.core.Dataset;
import dev.facet.core.Options;
import dev.facet.core.Problem;
import dev.facet.core.Result;
import dev.facet.core.Samples;
import dev.facet.core.Status;
import dev.facet.core.kernel.Draws;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.set.Simplex;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class SyntheticControlTest {
    /** One series a unit, named u0, u1 and so on, over the periods 1, 2 and so on. */
    private static Dataset panel(double[]... series) {
        int periods = series[0].length;
        return Dataset.EMPTY
                .with(
                        "outcome",
                        Arrays.stream(series).flatMapToDouble(Arrays::stream).toArray())
                .with(
                        "units",
                        IntStream.range(0, series.length * periods)
                                .mapToObj(row -> "u" + row / periods)
                                .toList())
                .with(
                        "periods",
                        IntStream.range(0, series.length * periods)
                                .mapToObj(row -> Integer.toString(row % periods + 1))
                                .toList());
    }

    /** The treated unit lies midway between both pairs, whose later means are 0 and 4. */
    private static Dataset midway() {
        return panel(
                new double[] {1, 1, 10},
                new double[] {0, 0, 0},
                new double[] {2, 2, 0},
                new double[] {0, 2, 4},
                new double[] {2, 0, 4});
    }

    private static Result solve(Dataset data, String settings) {
        return Samples.certified(Samples.create("synthetic-control", data, settings));
    }

    @Test
    void anExactFitGivesTheRangeAndTheSameEvenWeightsByEveryMethod() {
        Dataset data = midway();
        for (String method : List.of("auto", "afw", "pg", "nm-spg")) {
            Result result = Samples.certified(
                    Samples.create("synthetic-control", data, "treated=u0,start=3"),
                    Options.defaults().withMethod(method));
            assertThat(result.solution().toDense()).as(method).containsExactly(Vectors.filled(4, 0.25), within(1e-5));
            assertThat(Samples.numbers(result, "effect_range")).containsExactly(new double[] {6, 10}, within(1e-4));
            assertThat(Samples.number(result, "p_value")).isEqualTo(0.2);
            assertThat(Samples.detail(result, "notes").toString()).contains("not unique", "exact");
        }
    }

    @Property(seed = "1", tries = 20)
    void theRangeHoldsTheEffectOfAnyWeightsThatFitExactly(@ForAll long seed) {
        Draws draws = new Draws(seed, 0);
        DenseMatrix donors = Samples.map(Samples.normal(7, 12 + draws.below(30), seed), value -> 1000 + value);
        double[] weights = Vectors.of(donors.columns(), donor -> donor < 8 ? draws.uniform() : 0);
        Simplex.unit(weights.length).repair(weights);
        Result result = solve(
                panel(Stream.concat(Stream.of(Samples.times(donors, weights)), Stream.of(donors.columnArrays()))
                        .toArray(double[][]::new)),
                "treated=u0,start=5");
        double[] range = Samples.numbers(result, "effect_range");
        assertThat(0.0).isBetween(range[0] - 1e-8, range[1] + 1e-8);
        assertThat(Samples.number(result, "mean_effect")).isBetween(range[0], range[1]);
        assertThat(Samples.dot(result.solution().toDense(), result.solution().toDense()))
                .isLessThan(Samples.dot(weights, weights));
    }

    @Test
    void severalTreatedUnitsAreFollowedByTheirMeanAndExcludedOnesMayHaveHoles() {
        Dataset data = panel(
                new double[] {1, 3, 9},
                new double[] {3, 5, 11},
                new double[] {0, 4, 2},
                new double[] {4, 4, 6},
                new double[] {2, Double.NaN, 0});
        Result result = solve(data, "treated=u0\nU1,exclude=u4,start=3");
        assertThat(Samples.number(result, "mean_effect")).isCloseTo(6, within(1e-9));
        assertThat(Samples.detail(result, "treated")).isEqualTo("u0, u1");
        assertThatThrownBy(() -> solve(data, "treated=u0,start=3"))
                .hasMessageContainingAll("'u4' has no outcome for 2", "--exclude");
    }

    /** The treated unit is far above every donor, which an intercept makes up for. */
    @Test
    void differenceInDifferencesFindsAnEffectOnTopOfAnyLevel() {
        Draws draws = new Draws(1, 0);
        double[] trend = draws.normals(12);
        double[][] series = new double[15][];
        Arrays.setAll(
                series,
                unit -> Vectors.of(
                        12,
                        period -> (unit < 2 ? 100 + (period >= 9 ? 5 : 0) : unit)
                                + trend[period]
                                + 0.1 * draws.normal()));
        for (String treated : List.of("treated=u0,exclude=u1", "treated=u0\nu1")) {
            Result result = solve(panel(series), treated + ",start=10,estimator=sdid");
            assertThat(Samples.number(result, "standard_error")).isBetween(0.02, 0.2);
            assertThat(Samples.number(result, "mean_effect")).isCloseTo(5, within(0.3));
        }
    }

    /** The outcome follows the first covariate alone, and the second would mislead. */
    @Test
    void importanceGoesToThePredictorThatExplainsTheOutcome() {
        double[] useful = {2, 1, 3, 8, 9};
        double[] misleading = {9, 0, 1, 8, 7};
        double[][] series = new double[5][];
        Arrays.setAll(
                series,
                unit -> Vectors.of(
                        4,
                        period -> useful[unit] * (period + 1)
                                + (unit == 0 ? (period == 3 ? 7 : 0.01 * (period - 1)) : 0)));
        Dataset data = panel(series)
                .with("covariates", List.of("useful", "misleading"))
                .with(
                        "covariates",
                        DenseMatrix.ofColumns(
                                Vectors.of(20, row -> row % 4 == 1 ? Double.NaN : useful[row / 4]),
                                Vectors.of(20, row -> misleading[row / 4])));
        Problem problem = SyntheticControl.TYPE.create(
                data, Map.of("treated", "u0", "start", "4", "predictors", "useful@1..3,misleading"));
        Result result = Samples.certified(problem);
        assertThat(result.status()).isEqualTo(Status.STATIONARY);
        assertThat(Samples.number(result, "mean_effect")).isCloseTo(7, within(0.05));
        assertThat(Samples.numbers(result, "predictors/importance")[0]).isGreaterThan(0.99);
        assertThat(Samples.numbers(result, "predictors/treated")).containsExactly(2, 9);
        assertThatThrownBy(() -> solve(data, "treated=u0,start=4,predictors=useful@3..4"))
                .hasMessageContaining("reaches into the treatment");
        assertThatThrownBy(() -> solve(data, "treated=u0,start=4,predictors=useful@2"))
                .hasMessageContaining("no finite value for u0, u1");
    }

    /** With few donors and many periods, the periods' fit is exact. */
    @Property(seed = "1", tries = 20)
    void differenceInDifferencesIgnoresALevelThatAllUnitsShare(@ForAll long seed) {
        DenseMatrix values = Samples.map(Samples.normal(18, 5, seed), value -> Math.rint(30 * value) / 10);
        String settings = "treated=u0,start=16,estimator=sdid";
        Result plain = solve(panel(values.columnArrays()), settings);
        for (double level : new double[] {100, 1e6}) {
            Result raised =
                    solve(panel(Samples.map(values, value -> level + value).columnArrays()), settings);
            for (String figure : List.of("mean_effect", "standard_error")) {
                assertThat(Samples.number(raised, figure)).isCloseTo(Samples.number(plain, figure), within(1e-3));
            }
        }
    }

    @Test
    void predictorsThatLeaveTheWeightsOpenGiveTheRangeToo() {
        Dataset data = midway();
        Result result = solve(
                data.with("covariates", data.matrix("outcome")).with("covariates", List.of("x")),
                "treated=u0,start=3,predictors=x");
        assertThat(Samples.numbers(result, "effect_range")).containsExactly(new double[] {6, 10}, within(1e-4));
        assertThat(Samples.number(result, "mean_effect")).isCloseTo(8, within(1e-4));
    }

    @Property(seed = "1", tries = 30)
    void donorsThatRepeatEachOtherStallNoPlacebo(@ForAll long seed) {
        DenseMatrix values = Samples.map(Samples.normal(3, 20, seed), Math::rint);
        assertThat(solve(panel(values.columnArrays()), "treated=u0,start=3").status())
                .isEqualTo(Status.OPTIMAL);
    }

    @Test
    void aHugeDonorDoesNotMakeAFitExact() {
        Result result = solve(
                panel(new double[] {1, 3, 9}, new double[] {0, 0, 0}, new double[] {2, 2, 2}, new double[] {
                    -1e9, -2e9, 1e9
                }),
                "treated=u0,start=3");
        assertThat(Samples.number(result, "misfit_ratio")).isCloseTo(7, within(1e-3));
    }
}
