package dev.facet.core.problem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.facet.core.BadInputException;
import dev.facet.core.Dataset;
import dev.facet.core.Facet;
import dev.facet.core.Options;
import dev.facet.core.Problem;
import dev.facet.core.Result;
import dev.facet.core.Samples;
import dev.facet.core.SparseVector;
import dev.facet.core.Status;
import dev.facet.core.kernel.Draws;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PenaltyTest {
    private static final Options TIGHT = Options.defaults().withTolerance(1e-10);

    /** Either loss, dense or sparse, tall or wide, with any scaling, weights, factors and signs. */
    static Regression any(long seed) {
        Draws draws = new Draws(seed, 0);
        int rows = 30 + draws.below(100);
        int columns = 3 + draws.below(draws.below(3) == 0 ? 300 : 20);
        Matrix features = draws.below(2) == 0
                ? Samples.normal(rows, columns, seed)
                : Samples.sparse(rows, columns, 0.1 + draws.uniform() / 3, seed);
        Regression problem = (draws.below(2) == 0
                        ? Lasso.of(features, Samples.target(features, seed))
                        : Logistic.of(features, Samples.labels(features, seed)))
                .scale(List.of(Scaling.values()).get(draws.below(4)));
        problem = draws.below(3) == 0 ? problem.withoutIntercept() : problem;
        problem = draws.below(3) == 0 ? problem.positive() : problem;
        problem = draws.below(3) == 0 ? problem.sampleWeights(Vectors.of(rows, row -> draws.below(8) / 2.0)) : problem;
        return draws.below(2) == 0
                ? problem
                : problem.penaltyFactors(
                        Vectors.of(columns, column -> column % 4 == 1 && column < 6 ? 0 : 0.2 + 3 * draws.uniform()));
    }

    @Property(seed = "1", tries = 20)
    void aLogisticStartWhoseMarginsAreSaturatedIsLeftAtOnce(@ForAll long seed) {
        Matrix features = Samples.normal(96, 66, seed);
        Regression plain = Logistic.of(features, Samples.labels(features, seed)).withoutIntercept();
        Options far = Options.defaults().withWarmStart(SparseVector.of(Vectors.filled(66, 1000)));
        for (Regression problem :
                List.of(plain.lambda(0.01), plain.radius(1e5), plain.positive().radius(1e5))) {
            Result cold = Samples.certified(problem);
            Result warm = Samples.certified(problem, far);
            assertThat(warm.objective()).isCloseTo(cold.objective(), within(cold.gap() + warm.gap() + 1e-12));
            assertThat(warm.iterations()).isLessThanOrEqualTo(cold.iterations() + 3);
        }
    }

    @ParameterizedTest
    @CsvSource({"1e3", "1e6", "1e17", "1e100"})
    void aStartFarOutCostsHardlyMoreThanNone(double size) {
        Matrix features = Samples.normal(200, 5, 1);
        double[] factors = {0, 1, 1, 1, 1};
        Options far = Options.defaults().withWarmStart(SparseVector.of(new double[] {size, 0, 0, 0, 0}));
        for (Regression plain : List.of(
                Lasso.of(features, Samples.target(features, 1)), Logistic.of(features, Samples.labels(features, 1)))) {
            for (Regression problem :
                    List.of(plain.lambda(0.01), plain.penaltyFactors(factors).radius(0.5))) {
                Result cold = Samples.certified(problem);
                Result warm = Samples.certified(problem, far);
                assertThat(warm.objective()).isCloseTo(cold.objective(), withinPercentage(1e-4));
                assertThat(warm.iterations()).isLessThanOrEqualTo(cold.iterations() + 3);
            }
        }
    }

    /** Without its penalty a wide model takes in every column, and each step costs accordingly. */
    @Test
    void aSlackBudgetKeepsASeparatingModelSparse() {
        Matrix features = Samples.sparse(300, 6000, 0.003, 1);
        Result result = Samples.certified(
                Logistic.of(features, Samples.labels(features, 1)).positive().radius(1e5));
        assertThat(result.solution().indices()).hasSizeLessThan(600);
    }

    /** Rare free columns separate their rows, and so a slack budget leaves them without curvature. */
    @Property(seed = "1", tries = 30)
    void saturatedFreeWeightsInAStartDoNotRunOff(@ForAll long seed) {
        Matrix features = Samples.sparse(100, 1000, 0.015, seed);
        double[] factors = Vectors.of(1000, column -> column % 50 == 7 ? 0 : 1);
        Regression plain = Logistic.of(features, Samples.labels(features, seed)).penaltyFactors(factors);
        double[] slack = Facet.solve(plain.radius(2000)).solution().toDense();
        double[] feasible = Vectors.of(1000, column -> slack[column] * (factors[column] == 0 ? 1 : 0.01));
        Result cold = Samples.certified(plain.radius(20));
        for (double[] start : List.of(slack, feasible)) {
            Result warm = Facet.solve(plain.radius(20), Options.defaults().withWarmStart(SparseVector.of(start)));
            assertThat(warm.status()).isEqualTo(Status.OPTIMAL);
            assertThat(warm.objective()).isCloseTo(cold.objective(), within(cold.gap() + warm.gap() + 1e-12));
            assertThat(Vectors.sumOfMagnitudes(warm.solution().toDense())).isLessThan(1e6);
        }
    }

    /** Such a start has spent the budget and is better than none, yet pulls far harder than the multiplier. */
    @Property(seed = "1", tries = 6)
    void aSolutionWhoseFreeWeightsHaveMovedIsFoundAgain(@ForAll long seed) {
        Matrix features = Samples.sparse(400, 1500, 0.01, seed);
        Regression problem = Logistic.of(features, Samples.labels(features, seed))
                .penaltyFactors(Vectors.of(1500, column -> column < 2 ? 0 : 1))
                .radius(1000);
        Result cold = Samples.certified(problem);
        double[] start = cold.solution().toDense();
        start[0] += 10;
        start[1] -= 10;
        Result warm = Samples.certified(problem, Options.defaults().withWarmStart(SparseVector.of(start)));
        assertThat(warm.objective()).isCloseTo(cold.objective(), within(cold.gap() + warm.gap() + 1e-12));
    }

    @Test
    void anInterceptThatOnlyTheScalingLeavesIsExplained() {
        Regression problem = Lasso.of(DenseMatrix.ofColumns(new double[] {1, 2, 3}), new double[] {2, 4, 6})
                .withoutIntercept()
                .lambda(0);
        Result shifted = Samples.certified(problem.scale(Scaling.MINMAX));
        assertThat(Samples.number(shifted, "intercept")).isCloseTo(-3.2, within(1e-9));
        assertThat(Samples.detail(shifted, "notes").toString()).contains("through the origin");
        assertThat(Samples.certified(problem.scale(Scaling.STANDARD)).details().toString())
                .doesNotContain("through the origin");
    }

    @Property(seed = "1", tries = 150)
    void aPenaltyAndTheBudgetThatItSpendsGiveOneLoss(@ForAll long seed) {
        Regression problem = any(seed);
        double lambda = Samples.number(Samples.certified(problem.radius(0)), "lambda")
                * Math.pow(10, -2 * new Draws(seed, 1).uniform());
        Result penalised = Samples.certified(problem.lambda(lambda), TIGHT);
        double tau = Samples.number(penalised, "tau");
        Result bounded = Samples.certified(problem.radius(tau), TIGHT);
        double unit = lambda / Samples.number(penalised, "multiplier");
        if (tau > 0) {
            assertThat(unit * bounded.objective() + lambda * tau)
                    .isCloseTo(penalised.objective(), withinPercentage(1e-7));
            assertThat(Samples.number(bounded, "lambda")).isCloseTo(lambda, withinPercentage(1e-2));
        }
    }

    @Property(seed = "2", tries = 100)
    void everyElasticNetAndEveryValueOfItsPathIsCertified(@ForAll long seed) {
        Regression problem = any(seed).l1Ratio(new Draws(seed, 1).below(4) / 3.0);
        Result path = Samples.certified(problem.lambda(0.01).path(4));
        double[] lambdas = Samples.numbers(path, "path/lambda");
        assertThat(lambdas).hasSize(4).endsWith(0.01);
        assertThat(Samples.numbers(path, "path/objective")[2])
                .isCloseTo(Samples.certified(problem.lambda(lambdas[2]), TIGHT).objective(), withinPercentage(1e-4));
    }

    /** Orthogonal columns of variance one: each coefficient is its own covariance, shrunk. Those are 3, -2 and 0.5. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "lambda=1 | 2 | -1 | 0",
                "lambda=0 | 3 | -2 | 0.5",
                "lambda=1,positive=true | 2 | 0 | 0",
                "lambda=1,l1-ratio=0 | 1.5 | -1 | 0.25",
                "lambda=2,l1-ratio=0.5 | 1 | -0.5 | 0",
                "lambda=1,penalty-factors=c=0 | 2 | -1 | 0.5",
                "lambda=1,penalty-factors=A=2.5 | 0.5 | -1 | 0",
                "tau=1,penalty-factors=a=0 | 3 | -1 | 0",
                "tau=2.5,positive=true | 2.5 | 0 | 0",
                "tau=9,positive=true | 3 | 0 | 0.5"
            })
    void orthogonalColumnsAreShrunkOneByOne(String settings, double first, double second, double third) {
        Matrix features = DenseMatrix.ofColumns(
                new double[] {1, 1, -1, -1}, new double[] {1, -1, 1, -1}, new double[] {1, -1, -1, 1});
        double[] target = Samples.times(features, new double[] {3, -2, 0.5});
        Dataset data =
                Dataset.EMPTY.with("features", features).with("target", target).with("columns", List.of("a", "b", "c"));
        assertThat(Samples.certified(Samples.create("lasso", data, settings), TIGHT)
                        .solution()
                        .toDense())
                .containsExactly(new double[] {first, second, third}, within(1e-8));
    }

    @Test
    void theAuditCatchesAPenalisedAnswerThatStoppedShortOrWasChanged() {
        DenseMatrix features = Samples.normal(60, 8, 1);
        Problem problem = Logistic.of(features, Samples.labels(features, 1))
                .penaltyFactors(0, 1, 1, 1, 1, 1, 1, 2)
                .l1Ratio(0.5)
                .lambda(0.01);
        Result early = Facet.solve(problem, Options.defaults().withMaxIterations(1));
        assertThat(problem.audit(early, Options.defaults()).verified()).isTrue();
        assertThat(problem.audit(early.withStatus(Status.OPTIMAL, ""), Options.defaults())
                        .message())
                .contains("above the tolerance");
        Result good = Samples.certified(problem);
        Map.of("intercept", 1.0, "weights", Map.of("1", 1.0)).forEach((detail, wrong) -> {
            Map<String, Object> details = new HashMap<>(good.details());
            details.put(detail, wrong);
            assertThat(problem.audit(good.withDetails(details), Options.defaults())
                            .message())
                    .startsWith("The " + detail);
        });
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "lambda=1,tau=1 | Give one",
                "lambda=-1 | 0 or more",
                "l1-ratio=2 | from 0",
                "l1-ratio=0.5,tau=1 | Give lambda",
                "select=1se,lambda=1 | Leave out lambda",
                "penalty-factors=2=-1 | Give 0",
                "penalty-factors=age=1 | columns are 1, 2, 3",
                "penalty-factors=2 | NAME=FACTOR",
                "categories=age | no column 'age'"
            })
    void badSettingsAreRefusedWithTheRemedy(String settings, String remedy) {
        Dataset data = Dataset.EMPTY.with("features", Samples.normal(9, 3, 1)).with("target", new double[9]);
        assertThatThrownBy(() -> Samples.create("lasso", data, settings))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(remedy);
    }

    @Test
    void aPenaltyOverridesTheBudgetThatComesWithTheDataButFitsNoPublishedMethod() {
        Problem problem = Samples.create("lasso", Samples.generate("lasso", "n=100"), "lambda=0.01");
        assertThat(Samples.number(Samples.certified(problem), "lambda")).isEqualTo(0.01);
        assertThatThrownBy(() -> Facet.solve(problem, Options.defaults().withMethod("as-l1")))
                .hasMessageContaining("need the plain l1-ball");
    }
}
