package dev.facet.core.generate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.facet.core.Samples;
import dev.facet.core.linear.Matrix;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GeneratorsTest {
    /** Stored instances are recipes, so these bits may never change. */
    @ParameterizedTest
    @CsvSource({
        "lasso, 'n=64,seed=3', -1321308704",
        "ball, 'n=50,m=4', -1636040651",
        "eicp, n=50, -227613866",
        "qp, n=50, -843948384",
        "qp, 'n=50,density=0.2', 1986556776"
    })
    void aRecipeAlwaysGivesTheSameBits(String problem, String recipe, int hash) {
        assertThat(Samples.generate(problem, recipe).matrices().values().stream()
                        .map(matrix -> Arrays.deepHashCode(matrix.toDense().columnArrays()))
                        .toList()
                        .hashCode())
                .isEqualTo(hash);
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, 0.1})
    void theProgramHasTheSpectrumAndDensityAskedFor(double density) {
        Matrix hessian = Samples.generate("qp", "n=80,kernel=7,rho=10,lambda-min=0.5,density=" + density)
                .matrix("hessian");
        double[] spectrum = new org.ejml.simple.SimpleMatrix(hessian.toDense().columnArrays())
                .eig().getEigenvalues().stream()
                        .mapToDouble(value -> value.real)
                        .sorted()
                        .toArray();
        assertThat(new double[] {spectrum[0], spectrum[6], spectrum[7], spectrum[79]})
                .containsExactly(new double[] {0, 0, 1, 20}, within(1e-10));
        assertThat(hessian.entries() / 6400.0).isBetween(0.95 * density, 1.15 * density);
        assertThat(hessian.toDense().columnArrays())
                .isDeepEqualTo(hessian.transposed().toDense().columnArrays());
    }

    @Test
    void theLassoBringsItsOwnBudget() {
        assertThat(Samples.generate("lasso", "n=400").defaults())
                .isEqualTo(Map.of("tau", "9.90", "no-intercept", "true"));
    }

    @Test
    void theEigenvalueProblemsLeastValueIsJustAboveOne() {
        assertThat(Samples.certified(Samples.generated("eicp", "n=1000")).objective())
                .isBetween(1.0, 1.005);
    }
}
