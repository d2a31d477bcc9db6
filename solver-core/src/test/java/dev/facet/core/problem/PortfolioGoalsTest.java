package dev.facet.core.problem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.facet.core.Dataset;
import dev.facet.core.Facet;
import dev.facet.core.Options;
import dev.facet.core.Result;
import dev.facet.core.Samples;
import dev.facet.core.kernel.Draws;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** The Sharpe ratio and the targets, under every kind of limit. */
class PortfolioGoalsTest {
    private static final List<String> LIMITS = List.of(
            "", "max-weight=0.3", "min-weight=-0.1", "max-gross=1.6", "max-gross=1.3,min-weight=-0.05,max-weight=0.4");
    private static final Dataset INDEPENDENT = Dataset.EMPTY
            .with("data", DenseMatrix.ofColumns(new double[] {0.04, 0, 0}, new double[] {0, 0.01, 0}, new double[] {
                0, 0, 0.09
            }))
            .with("means", new double[] {0.10, 0.04, -0.07});

    private static Dataset market(Draws draws, boolean grouped) {
        int size = 6 + draws.below(25);
        double[] factor = draws.normals(80);
        Dataset data = Dataset.EMPTY.with(
                "data",
                DenseMatrix.ofColumns(IntStream.range(0, size)
                        .mapToObj(asset -> {
                            double loading = 1.5 * draws.uniform();
                            return Vectors.of(80, day -> 0.005 + 0.01 * (loading * factor[day] + draws.normal()));
                        })
                        .toArray(double[][]::new)));
        return !grouped
                ? data
                : withGroups(
                        data,
                        IntStream.range(0, size)
                                .mapToObj(asset -> List.of("a", "b", "c", "").get(asset % 4))
                                .toList(),
                        new double[] {0.4 * draws.uniform(), Double.NaN, 0.1},
                        new double[] {Double.NaN, 0.2, 0.1 + draws.below(2) * 0.2});
    }

    private static Dataset withGroups(Dataset data, List<String> groups, double[] least, double[] most) {
        double[] none = Vectors.filled(groups.size(), Double.NaN);
        return data.with(
                        "limited",
                        IntStream.rangeClosed(1, groups.size())
                                .mapToObj(Integer::toString)
                                .toList())
                .with("limit_groups", groups)
                .with("limits", DenseMatrix.ofColumns(none, none))
                .with("groups", List.of("a", "b", "c").subList(0, least.length))
                .with("group_limits", DenseMatrix.ofColumns(least, most));
    }

    /** Independent assets are held in proportion to their excess returns over their variances: 2, 2 and -1. */
    @Test
    void theBestSharpeRatioHasItsClosedForm() {
        Result result = Samples.certified(Samples.create(
                "portfolio", INDEPENDENT, "input=covariance,max-sharpe=true,risk-free=0.02,min-weight=-1"));
        assertThat(result.solution().toDense())
                .containsExactly(new double[] {2.0 / 3, 2.0 / 3, -1.0 / 3}, within(1e-9));
        assertThat(Samples.number(result, "sharpe")).isCloseTo(Math.sqrt(0.16 + 0.04 + 0.09), within(1e-12));
        assertThat(Samples.number(result, "risk_shares/1")).isCloseTo(0.16 / 0.29, within(1e-9));
        assertThat(Samples.number(result, "gross_exposure")).isCloseTo(5.0 / 3, within(1e-9));
    }

    @Property(seed = "1", tries = 40)
    void noPointOfTheFrontierBeatsTheChosenOnes(@ForAll long seed) {
        Draws draws = new Draws(seed, 0);
        String limits = LIMITS.get(draws.below(LIMITS.size()));
        boolean grouped = !limits.contains("gross") && draws.below(3) > 0;
        Dataset data = market(draws, grouped);
        String settings = "input=returns," + limits + (draws.below(3) == 0 ? ",shrinkage=ledoit-wolf" : "");
        Result safest = Samples.certified(Samples.create("portfolio", data, settings + ",frontier=15"));
        double[] returns = Samples.numbers(safest, "frontier/expected_return");
        double[] variances = Samples.numbers(safest, "frontier/variance");
        Result plain = Facet.solve(
                Samples.create("portfolio", data, settings), Options.defaults().withMethod("nm-spg"));
        assertThat(safest.objective()).isCloseTo(plain.objective(), within(2e-6 * safest.objective()));

        Result best = Samples.certified(Samples.create("portfolio", data, settings + ",max-sharpe=true"));
        double sharpe = Samples.number(best, "sharpe");
        assertThat(Samples.number(best, "sharpe_gap")).isBetween(-1e-12, 1e-6 * sharpe);
        IntStream.range(0, 15)
                .forEach(point ->
                        assertThat(returns[point] / Math.sqrt(variances[point])).isLessThan(sharpe * (1 + 1e-6)));

        int point = 1 + draws.below(14);
        String volatility = ",target-volatility=" + Math.sqrt(variances[point]);
        Result richest = Samples.certified(Samples.create("portfolio", data, settings + volatility));
        assertThat(Samples.number(richest, "expected_return")).isCloseTo(returns[point], within(1e-4 * returns[point]));
        Result capped =
                Samples.certified(Samples.create("portfolio", data, settings + volatility + ",max-sharpe=true"));
        assertThat(capped.objective())
                .isCloseTo(Math.min(best.objective(), richest.objective()), within(1e-6 * capped.objective()));
        Result floored = Samples.certified(
                Samples.create("portfolio", data, settings + ",max-sharpe=true,target-return=" + returns[point]));
        assertThat(floored.objective())
                .isCloseTo(Math.max(best.objective(), variances[point]), within(3e-6 * floored.objective()));
    }

    @Test
    void verifyRejectsAnEfficientPortfolioThatIsNotTheOneAskedFor() {
        Result other = Facet.solve(Samples.create("portfolio", INDEPENDENT, "input=covariance,target-return=0.09"));
        for (String request : List.of(
                "max-sharpe=true", "target-volatility=0.19", "target-volatility=0.1", "target-return=0.06", "")) {
            assertThat(Samples.create("portfolio", INDEPENDENT, "input=covariance," + request)
                            .audit(other, Options.defaults())
                            .verified())
                    .as(request)
                    .isFalse();
        }
    }

    @Test
    void whatIsImpossibleOrCannotBeCertifiedIsRefusedByName() {
        Dataset grouped = withGroups(
                INDEPENDENT, List.of("a", "a", "b"), new double[] {0.9, Double.NaN}, new double[] {Double.NaN, 0.5});
        Map.of(
                        "max-weight=0.4",
                        "the group 'a' needs 0.9, but its assets' greatest weights add up to 2 x 0.4 = 0.8",
                        "min-weight=0.2",
                        "0.9 (a) + 0.2 (b) = 1.1",
                        "max-gross=1.5",
                        "--max-gross cannot go with --group-limits",
                        "target-volatility=0.01",
                        "the least that the weights allow",
                        "target-volatility=0.1,target-return=0.09",
                        "impossible together",
                        "max-sharpe=true,risk-free=0.2",
                        "No portfolio beats",
                        "shrinkage=ledoit-wolf",
                        "--input covariance")
                .forEach((settings, message) -> assertThatThrownBy(
                                () -> Facet.solve(Samples.create("portfolio", grouped, "input=covariance," + settings)))
                        .hasMessageContaining(message));
    }

    @Test
    void aRatioThatTheVolatilityKeepsBelowZeroIsRefused() {
        assertThatThrownBy(() -> Facet.solve(Samples.create(
                        "portfolio",
                        INDEPENDENT,
                        "input=covariance,max-sharpe=true,risk-free=0.09,target-volatility=0.1")))
                .hasMessageContaining("No portfolio within the target volatility beats");
    }

    @Test
    void besideCashATargetReturnDecidesTheBestRatio() {
        Dataset data = Dataset.EMPTY
                .with("data", DenseMatrix.ofColumns(new double[] {0.04, 0}, new double[] {0, 0}))
                .with("means", new double[] {0.10, 0.02});
        String settings = "input=covariance,max-sharpe=true";
        Result result = Samples.certified(Samples.create("portfolio", data, settings + ",target-return=0.06"));
        assertThat(Samples.number(result, "sharpe")).isCloseTo(0.6, within(1e-9));
        assertThatThrownBy(() -> Facet.solve(Samples.create("portfolio", data, settings)))
                .hasMessageContaining("without any risk");
    }
}
