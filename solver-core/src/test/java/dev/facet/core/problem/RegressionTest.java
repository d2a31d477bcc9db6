package dev.facet.core.problem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.facet.core.Facet;
import dev.facet.core.Options;
import dev.facet.core.Problem;
import dev.facet.core.Result;
import dev.facet.core.Samples;
import dev.facet.core.SparseVector;
import dev.facet.core.Status;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.SparseMatrix;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class RegressionTest {
    private static final Options TIGHT = Options.defaults().withTolerance(1e-10);
    private static final SparseMatrix FEATURES = Samples.sparse(80, 10, 0.6, 1);
    private static final double[] TARGET = Samples.target(FEATURES, 1);

    @ParameterizedTest
    @EnumSource(Scaling.class)
    void sparseAndDenseDataGiveOneModelInTheDatasOwnUnits(Scaling scaling) {
        for (UnaryOperator<Regression> intercept :
                List.<UnaryOperator<Regression>>of(same -> same, Regression::withoutIntercept)) {
            Result sparse = Samples.certified(
                    intercept.apply(Lasso.of(FEATURES, TARGET).scale(scaling).radius(3)), TIGHT);
            Result dense = Samples.certified(
                    intercept.apply(
                            Lasso.of(FEATURES.toDense(), TARGET).scale(scaling).radius(3)),
                    TIGHT);
            assertThat(sparse.solution().toDense())
                    .containsExactly(dense.solution().toDense(), within(1e-7));
            double[] predictions = LinearModel.of(sparse)
                    .predict(FEATURES.select(sparse.solution().indices()));
            assertThat(IntStream.range(0, 80)
                            .mapToDouble(row -> Math.pow(predictions[row] - TARGET[row], 2))
                            .sum())
                    .isCloseTo(sparse.objective(), withinPercentage(1e-9));
        }
    }

    @ParameterizedTest
    @CsvSource({"NONE, 1", "STANDARD, 0.5", "MINMAX, 0.25", "UNIT_NORM, 0.25"})
    void tauBoundsTheScaledCoefficient(Scaling scaling, double coefficient) {
        Result result = Samples.certified(
                Lasso.of(DenseMatrix.ofColumns(new double[] {1, 1, 5, 5}), new double[] {0, 0, 40, 40})
                        .scale(scaling)
                        .radius(1));
        assertThat(Samples.number(result, "weights/1")).isCloseTo(coefficient, within(1e-12));
        assertThat(Samples.number(result, "intercept")).isCloseTo(20 - 3 * coefficient, within(1e-12));
    }

    @Test
    void aWeightOfTwoIsARowTwiceAndAWeightOfZeroNoRow() {
        double[] weights = IntStream.range(0, 80).mapToDouble(row -> row % 3).toArray();
        int[] rows = IntStream.range(0, 80)
                .flatMap(row -> IntStream.generate(() -> row).limit(row % 3))
                .toArray();
        double[] labels = Samples.labels(FEATURES, 1);
        for (Scaling scaling : Scaling.values()) {
            Result weighted = Samples.certified(
                    Logistic.of(FEATURES, labels)
                            .sampleWeights(weights)
                            .scale(scaling)
                            .radius(2),
                    TIGHT);
            Result repeated = Samples.certified(
                    Logistic.of(FEATURES.transposed().select(rows).transposed(), Vectors.gather(labels, rows))
                            .scale(scaling)
                            .radius(2),
                    TIGHT);
            assertThat(weighted.objective()).isCloseTo(repeated.objective(), withinPercentage(1e-7));
        }
    }

    @Test
    void columnsFarFromZeroLoseNothing() {
        DenseMatrix near = Samples.map(FEATURES, value -> Math.rint(64 * value) / 64);
        Result far = Facet.solve(
                Lasso.of(Samples.map(near, value -> value + 1e12), TARGET).radius(3), TIGHT);
        assertThat(far.status()).isEqualTo(Status.OPTIMAL);
        assertThat(far.solution().toDense())
                .containsExactly(
                        Facet.solve(Lasso.of(near, TARGET).radius(3), TIGHT)
                                .solution()
                                .toDense(),
                        within(1e-9));
    }

    @Test
    void aConstantTargetAndAZeroBudgetAreExact() {
        assertThat(Samples.certified(Lasso.of(FEATURES, Vectors.filled(80, 0.1)).radius(1))
                        .objective())
                .isZero();
        Result empty = Samples.certified(Logistic.of(
                        FEATURES,
                        IntStream.range(0, 80)
                                .mapToDouble(row -> row < 20 ? 7 : 2)
                                .toArray())
                .radius(0));
        assertThat(Samples.number(empty, "intercept")).isCloseTo(Math.log(20.0 / 60), within(1e-12));
        assertThat(Samples.detail(empty, "classes")).isEqualTo(List.of("2", "7"));
    }

    @Test
    void everyValueOfAPathIsItsOwnProblemsOptimum() {
        Result path = Samples.certified(Lasso.of(FEATURES, TARGET).radius(4).path(8));
        double[] radii = Samples.numbers(path, "path/tau");
        assertThat(radii).hasSize(8).isSorted().endsWith(4);
        for (int place = 0; place < 8; place++) {
            assertThat(Samples.numbers(path, "path/objective")[place])
                    .isCloseTo(
                            Facet.solve(Lasso.of(FEATURES, TARGET).radius(radii[place]), TIGHT)
                                    .objective(),
                            withinPercentage(1e-4));
        }
    }

    /** With as many folds as rows the deal does not matter, so each fold can be fitted by hand, scaling and all. */
    @Test
    void crossValidationFitsTheScalingInsideEachFold() {
        DenseMatrix features = Samples.map(Samples.normal(12, 4, 3), Math::exp);
        double[] target = Samples.target(features, 3);
        Result chosen = Samples.certified(
                Lasso.of(features, target).scale(Scaling.MINMAX).folds(12).path(5), TIGHT);
        double[] lambdas = Samples.numbers(chosen, "cross_validation/lambda");
        double[] losses = Arrays.stream(lambdas)
                .map(lambda -> IntStream.range(0, 12)
                        .mapToDouble(out -> {
                            int[] kept = Vectors.where(12, row -> row != out);
                            Result fold = Facet.solve(
                                    Lasso.of(
                                                    features.transposed()
                                                            .select(kept)
                                                            .transposed(),
                                                    Vectors.gather(target, kept))
                                            .scale(Scaling.MINMAX)
                                            .lambda(lambda),
                                    TIGHT);
                            return Math.pow(
                                    LinearModel.of(fold)
                                                    .predict(features.select(
                                                            fold.solution().indices()))[out]
                                            - target[out],
                                    2);
                        })
                        .average()
                        .orElseThrow())
                .toArray();
        assertThat(Samples.numbers(chosen, "cross_validation/mean_loss")).containsExactly(losses, within(1e-6));
        assertThat(lambdas).hasSize(5);
        assertThat(Samples.number(chosen, "lambda")).isEqualTo(lambdas[Vectors.indexOfLeast(losses)]);
        assertThat(Samples.number(chosen, "tau"))
                .isEqualTo(Samples.numbers(chosen, "cross_validation/tau")[Vectors.indexOfLeast(losses)]);
    }

    @Test
    void theSeedDealsTheFolds() {
        Problem problem = Logistic.of(FEATURES, Samples.labels(FEATURES, 1)).path(6);
        Object curve = Samples.detail(Samples.certified(problem), "cross_validation");
        assertThat(Samples.detail(Samples.certified(problem), "cross_validation"))
                .isEqualTo(curve);
        assertThat(Samples.detail(Samples.certified(problem, Options.defaults().withSeed(2)), "cross_validation"))
                .isNotEqualTo(curve);
    }

    @Test
    void badDataIsRefusedWithItsPlace() {
        DenseMatrix holed = DenseMatrix.ofColumns(new double[] {1, 2, 3}, new double[] {1, Double.NaN, 2});
        for (Scaling scaling : Scaling.values()) {
            assertThatThrownBy(() -> Facet.solve(Lasso.of(holed, new double[] {1, 2, 4})
                            .columnNames(List.of("dose", "weight"))
                            .scale(scaling)
                            .radius(1)))
                    .hasMessageContaining("row 2, column 'weight'");
        }
        assertThatThrownBy(() ->
                        Facet.solve(Lasso.of(holed, new double[] {1, 2, 4}).folds(2)))
                .hasMessageContaining("row 2, column 2");
        assertThatThrownBy(() -> Lasso.of(holed, new double[2])).hasMessageContaining("lengths differ");
        assertThatThrownBy(() -> Logistic.of(holed, new double[] {1, 2, 3})).hasMessageContaining("exactly two labels");
        assertThatThrownBy(() -> Lasso.of(holed, new double[3]).sampleWeights(new double[] {1, -1, 1}))
                .hasMessageContaining("row 2");
    }

    @Test
    void theAuditCatchesEachKindOfFalseClaim() {
        Problem problem = Lasso.of(FEATURES, TARGET).radius(2);
        Result good = Samples.certified(problem);
        Result early = Facet.solve(problem, Options.defaults().withMethod("fw").withMaxIterations(2));
        SparseVector doubled = SparseVector.of(Arrays.stream(good.solution().toDense())
                .map(weight -> 2 * weight)
                .toArray());
        Map.of(
                        "not feasible",
                        new Result(good.status(), "", good.objective(), good.gap(), 1, 1, "", doubled, good.details()),
                        "The objective is",
                        new Result(
                                good.status(),
                                "",
                                0.9999 * good.objective(),
                                good.gap(),
                                1,
                                1,
                                "",
                                good.solution(),
                                good.details()),
                        "The gap is",
                        new Result(
                                early.status(), "", early.objective(), 0, 1, 1, "", early.solution(), early.details()),
                        "above the tolerance",
                        early.withStatus(Status.OPTIMAL, ""))
                .forEach((fault, result) -> {
                    assertThat(problem.audit(result, Options.defaults()).verified())
                            .isFalse();
                    assertThat(problem.audit(result, Options.defaults()).message())
                            .contains(fault);
                });
    }
}
