package dev.facet.core.problem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.facet.core.Dataset;
import dev.facet.core.FaceOracle;
import dev.facet.core.Facet;
import dev.facet.core.Result;
import dev.facet.core.Samples;
import dev.facet.core.Status;
import dev.facet.core.kernel.Draws;
import dev.facet.core.linear.DenseMatrix;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PortfolioTest {
    private static final DenseMatrix COVARIANCE =
            Samples.map(Samples.gram(Samples.normal(20, 5, 1)), value -> value / 2e4);
    private static final double[] MEANS = {0.01, 0.05, 0.02, 0.08, 0.03};
    private static final Dataset MARKET = Dataset.EMPTY.with("data", COVARIANCE).with("means", MEANS);

    @Test
    void pricesGiveSimpleReturnsInTheOrderOfTheirDates() {
        Dataset newestFirst = Dataset.EMPTY
                .with("data", DenseMatrix.ofColumns(new double[] {108.9, 99, 110, 100}))
                .with("dates", List.of("2024-04-01", "2024-03-01", "2024-02-01", "2024-01-01"));
        Result result = Samples.certified(Samples.create("portfolio", newestFirst, "periods=12"));
        assertThat(Samples.number(result, "expected_return")).isCloseTo(12 * 0.1 / 3, within(1e-12));
        assertThat(Samples.number(result, "variance")).isCloseTo(12 * 0.04 / 3, within(1e-12));
    }

    /** The variances are 5/3 and 4, and the covariance over the three common periods is -2. */
    @Test
    void missingHistoryGivesAPairwiseCovarianceAndSaysSo() {
        Dataset returns = Dataset.EMPTY.with(
                "data", DenseMatrix.ofColumns(new double[] {1, 2, 3, 4}, new double[] {Double.NaN, 5, 3, 1}));
        Result result = Samples.certified(Samples.create("portfolio", returns, "input=returns"));
        assertThat(result.objective()).isCloseTo((5.0 / 3 * 4 - 4) / (5.0 / 3 + 4 + 4), within(1e-12));
        assertThat(Samples.detail(result, "notes").toString()).contains("pairwise-complete");
    }

    @Test
    void boundsAgreeWithTheOracle() {
        assertThat(Samples.certified(
                                Samples.create("portfolio", MARKET, "input=covariance,min-weight=0.15,max-weight=0.22"))
                        .objective())
                .isCloseTo(
                        FaceOracle.onSimplices(
                                Samples.map(COVARIANCE, value -> 2 * value),
                                new double[5],
                                new int[5],
                                new double[] {1},
                                0.15,
                                0.22),
                        withinPercentage(1e-6));
    }

    /** By duality, the least variance is the greatest value of the Lagrangian's minimum, which the oracle gives. */
    @ParameterizedTest
    @ValueSource(doubles = {0.045, 0.06, 0.075, 0.08})
    void aTargetReturnIsMetAtTheLeastVariance(double target) {
        Result result =
                Samples.certified(Samples.create("portfolio", MARKET, "input=covariance,target-return=" + target));
        double multiplier = Samples.number(result, "multiplier");
        assertThat(Samples.number(result, "expected_return")).isCloseTo(target, within(1e-13));
        assertThat(result.objective())
                .isCloseTo(
                        FaceOracle.onSimplex(
                                Samples.map(COVARIANCE, value -> 2 * value),
                                Arrays.stream(MEANS)
                                        .map(mean -> multiplier * (target - mean))
                                        .toArray(),
                                1),
                        withinPercentage(1e-4));
    }

    @Property(seed = "1", tries = 40)
    void theFrontierRisesFromTheSafestToTheRichest(@ForAll long seed, @ForAll boolean bounded) {
        Draws draws = new Draws(seed, 0);
        Dataset returns = Dataset.EMPTY.with(
                "data",
                Samples.map(Samples.normal(5 + draws.below(60), 5 + draws.below(30), seed), value -> value / 50));
        Result result = Samples.certified(Samples.create(
                "portfolio", returns, "input=returns,frontier=12" + (bounded ? ",max-weight=0.25" : "")));
        double[] variances = Samples.numbers(result, "frontier/variance");
        assertThat(Samples.numbers(result, "frontier/expected_return"))
                .hasSize(12)
                .isSorted();
        IntStream.range(1, 12)
                .forEach(
                        point -> assertThat(variances[point]).isGreaterThan(variances[point - 1] * (1 - 1e-6) - 1e-15));
    }

    @Test
    void whatIsImpossibleIsRefusedWithTheArithmetic() {
        assertThatThrownBy(() -> Facet.solve(
                        Samples.create("portfolio", MARKET, "input=covariance,max-weight=0.6,target-return=0.07")))
                .hasMessageContaining("0.6 x 0.08 (4) + 0.4 x 0.05 (2) = 0.068");
        assertThatThrownBy(() -> Facet.solve(Samples.create(
                        "portfolio", Dataset.EMPTY.with("data", COVARIANCE), "input=covariance,frontier=3")))
                .hasMessageContaining("expected returns");
        assertThatThrownBy(() -> Facet.solve(
                        Samples.create("portfolio", Dataset.EMPTY.with("data", new double[] {0.1, -0.2, 0.1}), "")))
                .hasMessageContaining("must be positive");
    }

    @Test
    void eachPointOfTheFrontierIsReported() {
        assertThat(Samples.stages(Samples.create("portfolio", MARKET, "input=covariance,frontier=3")))
                .containsExactly("frontier 1/3", "frontier 2/3", "frontier 3/3");
    }

    /** A and B gain 10% from Friday to Monday, and C has a hole on Tuesday. */
    @Test
    void noMoveIsLostAcrossAWeekendOrAHole() {
        double none = Double.NaN;
        Dataset prices = Dataset.EMPTY.with(
                "data",
                DenseMatrix.ofColumns(
                        new double[] {100, none, 110, 110, 110},
                        new double[] {50, none, 55, 55, 55},
                        new double[] {10, 99, 10, none, 13}));
        Result result = Samples.certified(Samples.create("portfolio", prices, "frontier=2"));
        assertThat(Samples.numbers(result, "assets/expected_return"))
                .containsExactly(new double[] {0.1 / 3, 0.1 / 3, 0.3 / 3}, within(1e-12));
        assertThat(Samples.detail(result, "notes").toString()).contains("On 1 of 5 dates", "1 hole");
    }

    /** Each pair is seen in periods of its own, and always moves in opposite ways. */
    @Test
    void pairsThatGiveANegativeVarianceAreRepaired() {
        double none = Double.NaN;
        Dataset returns = Dataset.EMPTY.with(
                "data",
                DenseMatrix.ofColumns(
                        new double[] {1, -1, 1, -1, none, none},
                        new double[] {-1, 1, none, none, 1, -1},
                        new double[] {none, none, -1, 1, -1, 1}));
        Result result = Samples.certified(Samples.create("portfolio", returns, "input=returns"));
        assertThat(result.status()).isEqualTo(Status.OPTIMAL);
        assertThat(result.objective()).isBetween(0.0, 4.0 / 9);
        assertThat(Samples.detail(result, "notes").toString()).contains("repaired", "no correlation by more than");
        Dataset table = Dataset.EMPTY.with("data", DenseMatrix.ofColumns(new double[] {1, -2}, new double[] {-2, 1}));
        assertThatThrownBy(() -> Facet.solve(Samples.create("portfolio", table, "input=covariance")))
                .hasMessageContaining("no covariance");
    }

    @Test
    void moreAssetsThanReturnsNeedShrinkage() {
        Dataset returns = Dataset.EMPTY.with("data", Samples.normal(5, 30, 1));
        assertThat(Samples.detail(Samples.certified(Samples.create("portfolio", returns, "input=returns")), "notes")
                        .toString())
                .contains("--shrinkage");
        assertThatThrownBy(() -> Facet.solve(Samples.create("portfolio", returns, "input=returns,max-sharpe=true")))
                .hasMessageContaining("without any risk");
        Result shrunk = Samples.certified(Samples.create("portfolio", returns, "input=returns,shrinkage=ledoit-wolf"));
        assertThat(shrunk.objective()).isGreaterThan(1e-3);
        assertThat(shrunk.details()).doesNotContainKey("notes");
    }

    @Property(seed = "2", tries = 20)
    void aTargetIsMetAlsoWhereManyPortfoliosHaveNoRisk(@ForAll long seed) {
        Dataset returns = Dataset.EMPTY.with("data", Samples.map(Samples.normal(6, 30, seed), value -> value / 50));
        for (double target : Samples.numbers(
                Facet.solve(Samples.create("portfolio", returns, "input=returns,frontier=8")),
                "frontier/expected_return")) {
            assertThat(Samples.number(
                            Samples.certified(
                                    Samples.create("portfolio", returns, "input=returns,target-return=" + target)),
                            "expected_return"))
                    .isGreaterThan(target - 1e-12);
        }
    }
}
