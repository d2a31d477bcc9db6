package dev.facet.core.problem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.facet.core.Dataset;
import dev.facet.core.Options;
import dev.facet.core.Result;
import dev.facet.core.Samples;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;
import dev.facet.core.table.Category;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Answers that are right, but would mislead without a word. */
class WarningsTest {
    private static final int ROWS = 60;
    private static final DenseMatrix TABLE = Samples.normal(ROWS, 4, 1);

    private static String warnings(String problem, Dataset data, String settings) {
        return Samples.certified(Samples.create(problem, data, settings))
                .details()
                .getOrDefault("warnings", "")
                .toString();
    }

    private static Dataset withCategory(List<String> levels) {
        return Category.withLevels(
                Dataset.EMPTY
                        .with(
                                "features",
                                DenseMatrix.ofColumns(TABLE.column(0), Vectors.of(ROWS, row -> row % levels.size())))
                        .with("columns", List.of("x", "c"))
                        .with("target", Samples.labels(TABLE, 1)),
                Map.of("c", levels));
    }

    @ParameterizedTest
    @ValueSource(strings = {"lasso", "logistic", "svm"})
    void levelsThatDifferInCaseOrAreDatesAreNamed(String problem) {
        assertThat(warnings(problem, withCategory(List.of("yes", "YES", "no")), ""))
                .contains("'YES' and 'yes'");
        Dataset dated = withCategory(
                IntStream.rangeClosed(1, 20).mapToObj(day -> day + "/03/2024").toList());
        assertThat(warnings(problem, dated, "")).contains("'c' holds dates");
        assertThat(warnings(problem, dated, "categories=c")).isEmpty();
    }

    @Test
    void aFreeIndicatorOfOneClassIsNamed() {
        double[] labels = Samples.labels(TABLE, 1);
        double[] rare = Vectors.of(ROWS, row -> row < 12 ? labels[row] : 0);
        Dataset data = Dataset.EMPTY
                .with("features", DenseMatrix.ofColumns(TABLE.column(3), rare))
                .with("target", labels);
        assertThat(warnings("logistic", data, "lambda=0.01,penalty-factors=2=0"))
                .contains("'2' separates");
        assertThat(warnings("logistic", data, "lambda=0")).contains("'2' separates");
        assertThat(warnings("logistic", data, "lambda=0.01,penalty-factors=1=0"))
                .isEmpty();
        assertThat(warnings("logistic", data, "lambda=0,positive=true,positive-class=0"))
                .isEmpty();
        Matrix others = DenseMatrix.ofColumns(
                Vectors.of(ROWS, row -> (1 - rare[row]) * (row % 2)),
                Vectors.of(ROWS, row -> (1 - rare[row]) * (1 - row % 2)));
        assertThat(warnings("logistic", data.with("features", others), "lambda=0"))
                .contains("the sum of '1', '2' separates");
    }

    @Test
    void thePositiveClassTurnsTheModelRound() {
        Dataset data = Dataset.EMPTY
                .with("features", TABLE)
                .with("target", Samples.labels(TABLE, 1))
                .with("classes", List.of("ill", "well"));
        Result usual = Samples.certified(Samples.create("logistic", data, "lambda=0.01"));
        Result turned = Samples.certified(Samples.create("logistic", data, "lambda=0.01,positive-class=Ill"));
        assertThat(turned.details().get("classes")).isEqualTo(List.of("well", "ill"));
        assertThat(Samples.number(turned, "weights/1")).isCloseTo(-Samples.number(usual, "weights/1"), within(1e-6));
        assertThatThrownBy(() -> Samples.create("svm", data, "positive-class=sick"))
                .hasMessageContaining("'ill' or 'well'");
    }

    @Test
    void pricesAsReturnsAndATargetForAnotherPeriodAreNamed() {
        Dataset prices = Dataset.EMPTY.with("data", Samples.map(TABLE, value -> 100 + value));
        Dataset returns = Dataset.EMPTY.with("data", Samples.map(TABLE, value -> value / 100));
        assertThat(warnings("portfolio", prices, "input=returns")).contains("--input prices");
        assertThat(warnings("portfolio", returns, "input=returns,target-volatility=0.1"))
                .contains("give --periods");
        assertThat(warnings("portfolio", returns, "input=returns,target-volatility=0.1,periods=252"))
                .isEmpty();
    }

    @Test
    void givenMeansReplaceTheHistorys() {
        Dataset data = Dataset.EMPTY
                .with("data", Samples.map(TABLE, value -> 100 + value))
                .with("means", new double[] {0, 0, 0.01, 0});
        Result result = Samples.certified(Samples.create("portfolio", data, "periods=12,target-return=0.09"));
        assertThat(Samples.number(result, "weights/3")).isCloseTo(0.75, within(1e-9));
    }

    @Test
    void aTotalThatLimitsTheFitIsNamed() {
        Matrix signatures = Samples.map(TABLE, Math::exp);
        Dataset data = Dataset.EMPTY
                .with("features", signatures)
                .with("target", Samples.times(signatures, new double[] {700, 200, 100, 0}));
        assertThat(warnings("least-squares", data, "")).contains("--total free");
        assertThat(warnings("least-squares", data, "total=1300")).contains("--total free");
        assertThat(warnings("least-squares", data, "total=1000")).isEmpty();
        Result free = Samples.certified(Samples.create("least-squares", data, "total=free"));
        assertThat(Samples.number(free, "shares/1")).isCloseTo(0.7, within(1e-9));
        assertThat(Samples.number(free, "r_squared")).isCloseTo(1, within(1e-12));
    }

    /** At the least of a convex function on the orthant, the gradient is zero on the support and not negative off it. */
    @ParameterizedTest
    @CsvSource({"30,5,1", "30,5,70", "6,12,20", "200,40,3"})
    void aFreeTotalMeetsTheOptimalityConditions(int rows, int columns, int count) {
        Matrix features = Samples.map(Samples.normal(rows, columns, rows), value -> value + 1);
        Matrix targets = Samples.map(Samples.normal(rows, count, count + 1), value -> 50 * value + 20);
        Result result = Samples.certified(
                Samples.create(
                        "least-squares",
                        Dataset.EMPTY.with("features", features).with("target", targets),
                        "total=free"),
                Options.defaults().withTolerance(1e-12));
        double spread = 0;
        for (int index = 0; index < count; index++) {
            double[] point = Arrays.copyOfRange(result.solution().toDense(), index * columns, (index + 1) * columns);
            double[] target = targets.column(index);
            double[] mixture = Samples.times(features, point);
            double[] gradient =
                    Samples.times(features.transposed(), Vectors.of(rows, row -> mixture[row] - target[row]));
            IntStream.range(0, columns)
                    .forEach(column -> assertThat(Math.min(point[column], gradient[column]))
                            .isCloseTo(0, within(1e-3)));
            spread += Samples.dot(target, target) - Math.pow(Vectors.sum(target), 2) / rows;
        }
        assertThat(Samples.number(result, "r_squared")).isCloseTo(1 - result.objective() / spread, within(1e-9));
    }
}
