package dev.facet.core.problem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.facet.core.Catalog;
import dev.facet.core.Options;
import dev.facet.core.Result;
import dev.facet.core.Samples;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CategoriesTest {
    private static final double NONE = Double.NaN;
    private static final List<String> NAMES = List.of("zone", "garden", "floor", "area", "owner");
    private static final Regression HOUSES = Lasso.of(
                    DenseMatrix.ofColumns(
                            new double[] {0, 1, 2, NONE, 0, 1, 2, NONE, 0, 1, 1, 0},
                            new double[] {0, 0, 1, 1, 1, 1, 0, 0, 0, 1, 0, 1},
                            new double[] {10, 2, 2, 10, 2, 10, 10, 2, 2, 2, 10, 10},
                            new double[] {1, 5, 2, 6, NONE, 3, 4, 2, 7, 1, 5, 8},
                            Vectors.of(12, row -> row)),
                    new double[] {18, 27, 6, 16, 14, 23, 15, 9, 22, 18, 28, 20})
            .columnNames(NAMES)
            .levels("zone", List.of("west", " east", "west "))
            .levels("garden", List.of("Yes", "No"))
            .levels(
                    "owner",
                    IntStream.range(0, 12).mapToObj(row -> "owner " + row).toList())
            .categories("floor")
            .imputeMeans();

    @Test
    void levelsAreTrimmedAndOrderedAndANameIsLeftOut() {
        Result result = Samples.certified(HOUSES.l1Ratio(0).lambda(0.01));
        assertThat(LinearModel.of(result).weights().keySet())
                .containsExactly("zone=(missing)", "zone=east", "zone=west", "garden=Yes", "floor=10", "area");
        assertThat(Samples.number(result, "imputed/area")).isEqualTo(4);
    }

    @Test
    void predictingEncodesAsFittingDidAndNotesANewLevel() {
        Result result = Samples.certified(HOUSES.radius(12));
        Predictor predictor = Predictor.of(result);
        Predictor.Predictions fitted = predictor.predict(HOUSES.data());
        double[] target = HOUSES.data().matrix("target").column(0);
        assertThat(IntStream.range(0, 12)
                        .mapToDouble(row -> Math.pow(fitted.values().get(row) - target[row], 2))
                        .sum())
                .isCloseTo(result.objective(), withinPercentage(1e-9));
        assertThat(fitted.notes()).isEmpty();
        Predictor.Predictions moved = predictor.predict(
                HOUSES.levels("zone", List.of("west", "harbour", "west")).data());
        assertThat(fitted.values().get(1) - moved.values().get(1))
                .isCloseTo(Samples.number(result, "weights/zone=east"), within(1e-12));
        assertThat(moved.notes()).singleElement().asString().contains("'zone'", "'harbour'");
    }

    @Test
    void aFactorThatAnotherReplacesIsNamed() {
        Result result = Samples.certified(Catalog.problem("lasso")
                .create(HOUSES.data(), Map.of("impute", "mean", "lambda", "100", "penalty-factors", "zone=0,zone=5")));
        assertThat(result.details().get("warnings")).asString().contains("The penalty factor 0 of 'zone' was not used");
    }

    @Test
    void aFactorOnACategoryHoldsForAllItsIndicators() {
        Result result = Samples.certified(
                Samples.create("lasso", HOUSES.data(), "impute=mean,lambda=100,penalty-factors=zone=0"));
        assertThat(LinearModel.of(result).weights().keySet()).isNotEmpty().allMatch(name -> name.startsWith("zone="));
        assertThat(Samples.number(result, "intercept")
                        + LinearModel.of(result).weights().getOrDefault("zone=east", 0.0))
                .isCloseTo(24, within(1e-2));
    }

    @Test
    void manyLevelsAreStoredSparseAndGiveEachLevelItsMean() {
        double[] codes = Vectors.of(400, row -> row % 100);
        Result result = Samples.certified(
                Lasso.of(DenseMatrix.ofColumns(codes), Vectors.of(400, row -> row))
                        .categories("1")
                        .withoutIntercept()
                        .lambda(0),
                Options.defaults().withTolerance(1e-12));
        assertThat(result.solution().toDense()).containsExactly(Vectors.of(100, level -> 150 + level), within(1e-6));
    }

    @Test
    void aCodeThatIsNoLevelIsRefusedWithItsPlace() {
        assertThatThrownBy(() -> HOUSES.levels("zone", List.of("west", "east")))
                .hasMessageContaining("row 3, column 'zone'");
    }
}
