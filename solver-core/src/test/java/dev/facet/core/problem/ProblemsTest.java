package dev.facet.core.problem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.facet.core.Dataset;
import dev.facet.core.FaceOracle;
import dev.facet.core.Facet;
import dev.facet.core.Options;
import dev.facet.core.Problem;
import dev.facet.core.Result;
import dev.facet.core.Samples;
import dev.facet.core.Status;
import dev.facet.core.kernel.Draws;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;
import dev.facet.core.linear.SparseMatrix;
import dev.facet.core.set.Simplex;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The remaining problems, each against an answer that can be worked out by hand. */
class ProblemsTest {
    private static DenseMatrix diagonal(double... entries) {
        return DenseMatrix.ofColumns(IntStream.range(0, entries.length)
                .mapToObj(column -> IntStream.range(0, entries.length)
                        .mapToDouble(row -> row == column ? entries[row] : 0)
                        .toArray())
                .toArray(double[][]::new));
    }

    @Test
    void aBallFarFromTheOriginKeepsItsDigits() {
        Result result = Samples.certified(Ball.of(DenseMatrix.ofColumns(
                new double[] {1e9, 1e9 + 6, 1e9, 1e9 + 1}, new double[] {-1e9, -1e9, -1e9 + 8, -1e9 + 1})));
        assertThat(Samples.number(result, "radius")).isCloseTo(5, within(1e-9));
        assertThat(Samples.numbers(result, "center")).containsExactly(new double[] {1e9 + 3, -1e9 + 4}, within(1e-6));
    }

    @Test
    void aProgramIsOptimalOnlyWhereItsConvexityIsEstablished() {
        assertThat(Facet.solve(QuadraticProgram.of(diagonal(1, 0, 2), new double[3], Simplex.unit(3)))
                        .status())
                .isEqualTo(Status.OPTIMAL);
        assertThat(Facet.solve(
                                QuadraticProgram.of(diagonal(1e14, -0.1, 2), new double[3], Simplex.unit(3)),
                                Options.defaults().withConvex(true))
                        .status())
                .isEqualTo(Status.STATIONARY);
        SparseMatrix large =
                SparseMatrix.ofColumns(2001, Vectors.range(2002), Vectors.range(2001), Vectors.filled(2001, 1));
        assertThat(Facet.solve(Samples.create("qp", Dataset.EMPTY.with("hessian", large), ""))
                        .status())
                .isEqualTo(Status.STATIONARY);
        assertThat(Facet.solve(Samples.create("qp", Dataset.EMPTY.with("hessian", large), "convex=true"))
                        .status())
                .isEqualTo(Status.OPTIMAL);
    }

    @Test
    void furtherStartsFindWhatOneMisses() {
        int better = 0;
        for (int seed = 0; seed < 20; seed++) {
            DenseMatrix hessian = Samples.indefinite(8, seed);
            Problem problem = QuadraticProgram.of(hessian, new double[8], Simplex.unit(8));
            double many = Samples.certified(problem, Options.defaults().withStarts(60))
                    .objective();
            assertThat(many).isCloseTo(FaceOracle.onSimplex(hessian, new double[8], 1), within(1e-6));
            better += many < Facet.solve(problem).objective() - 1e-6 ? 1 : 0;
        }
        assertThat(better).isPositive();
    }

    @Test
    void badMatricesAreRefusedWithTheCause() {
        Matrix skewed = DenseMatrix.ofRows(new double[] {1, 2}, new double[] {3, 1});
        assertThatThrownBy(() -> Facet.solve(QuadraticProgram.of(skewed, new double[2], Simplex.unit(2))))
                .hasMessageContaining("not symmetric: row 1, column 2 holds 2.0");
        assertThatThrownBy(() -> Eicp.of(Samples.normal(2, 3, 1))).hasMessageContaining("must be square");
        assertThatThrownBy(() -> Facet.solve(
                        Eicp.of(diagonal(1, 2), DenseMatrix.ofRows(new double[] {1, 2}, new double[] {2, 1}))))
                .hasMessageContaining("not positive definite");
        assertThatThrownBy(() -> Samples.create(
                        "qp", Dataset.EMPTY.with("hessian", diagonal(1, 2)).with("blocks", new double[] {1}), ""))
                .hasMessageContaining("not a partition");
        assertThatThrownBy(() -> Facet.solve(Mixture.of(diagonal(1, 0))))
                .hasMessageContaining("Row 2 has no likelihood");
        assertThatThrownBy(() -> Facet.solve(Mixture.of(diagonal(1, -1)))).hasMessageContaining("cannot be negative");
    }

    @Test
    void theEigenvalueOfAPositiveMatrixIsPerrons() {
        Result result = Samples.certified(
                Eicp.of(DenseMatrix.ofRows(new double[] {1, 2}, new double[] {2, 4}), diagonal(2, 2)),
                Options.defaults().withTolerance(1e-10));
        assertThat(Samples.number(result, "eigenvalue")).isCloseTo(2.5, within(1e-12));
        assertThat(Samples.number(result, "complementarity_residual")).isLessThan(1e-9);
    }

    @Test
    void componentsThatDoNotOverlapGetTheirShares() {
        Result result = Samples.certified(
                Mixture.of(DenseMatrix.ofColumns(new double[] {1e-200, 2, 3, 0}, new double[] {0, 0, 0, 5})),
                Options.defaults().withTolerance(1e-12));
        assertThat(result.solution().toDense()).containsExactly(new double[] {0.75, 0.25}, within(1e-8));
    }

    @ParameterizedTest
    @CsvSource({"3, ''", "12, ''", "60, ''", "5, max-weight=0.3"})
    void manyTargetsAreEachSolvedAsOneWouldBe(int size, String settings) {
        DenseMatrix members = Samples.normal(70, size, size);
        DenseMatrix pixels = Samples.map(Samples.normal(70, 20, 2), value -> value / 10);
        Result all = Samples.certified(Samples.create(
                "least-squares", Dataset.EMPTY.with("features", members).with("target", pixels), settings));
        assertThat(all.objective())
                .isCloseTo(
                        IntStream.range(0, 20)
                                .mapToDouble(pixel -> Samples.certified(Samples.create(
                                                "least-squares",
                                                Dataset.EMPTY
                                                        .with("features", members)
                                                        .with("target", pixels.column(pixel)),
                                                settings))
                                        .objective())
                                .sum(),
                        withinPercentage(1e-4));
    }

    @Test
    void aSyntheticControlRecoversItsDonorsAndTheEffect() {
        DenseMatrix donors = Samples.map(Samples.normal(24, 9, 1), value -> 1e6 + value);
        IntToDoubleFunction outcome = cell -> cell < 24
                ? 0.75 * donors.get(cell, 2) + 0.25 * donors.get(cell, 5) + (cell >= 20 ? 30 : 0)
                : donors.get(cell % 24, cell / 24 - 1);
        int[] cells = new Draws(1, 0).shuffle(Vectors.range(240));
        Dataset panel = Dataset.EMPTY
                .with("outcome", Arrays.stream(cells).mapToDouble(outcome).toArray())
                .with(
                        "units",
                        Arrays.stream(cells)
                                .mapToObj(cell -> "Unit " + cell / 24)
                                .toList())
                .with(
                        "periods",
                        Arrays.stream(cells).mapToObj(cell -> "" + cell % 24).toList());
        Result result = Samples.certified(Samples.create("synthetic-control", panel, "treated=unit 0,start=20"));
        assertThat(Samples.number(result, "weights/Unit 3")).isCloseTo(0.75, within(1e-6));
        assertThat(Samples.number(result, "mean_effect")).isCloseTo(30, within(1e-5));
        assertThat(Samples.number(result, "p_value")).isEqualTo(0.1);
        assertThat(Samples.numbers(result, "placebos/misfit_ratio")).hasSize(9);
        assertThat(Samples.stages(Samples.create("synthetic-control", panel, "treated=unit 0,start=20")))
                .hasSize(9)
                .isSorted()
                .endsWith("placebos 9/9");
        assertThatThrownBy(() -> Samples.create("synthetic-control", panel, "treated=Atlantis,start=20"))
                .hasMessageContaining("The units are");
        assertThatThrownBy(() -> Samples.create("synthetic-control", panel, "treated=Unit 0,start=0"))
                .hasMessageContaining("no period before it");
    }

    @Test
    void aPlantedCliqueIsFoundAndNeverCalledMaximum() {
        Draws draws = new Draws(1, 0);
        SparseMatrix.Builder edges = new SparseMatrix.Builder();
        for (int first = 0; first < 120; first++) {
            for (int second = 0; second < first; second++) {
                edges.add(first, second, draws.uniform() < 0.4 || (first % 10 == 0 && second % 10 == 0) ? 1 : 0);
            }
        }
        Result result = Samples.certified(
                Clique.of(edges.build(120, 120)), Options.defaults().withStarts(4));
        assertThat(Samples.numbers(result, "vertices"))
                .containsExactly(IntStream.range(0, 12)
                        .mapToDouble(member -> 10 * member + 1)
                        .toArray());
        assertThat(result.status()).isEqualTo(Status.STATIONARY);
        assertThat(result.message()).contains("maximal").doesNotContain("maximum");
        assertThat(Samples.number(Samples.certified(Clique.of(diagonal(0, 0, 0))), "size"))
                .isEqualTo(1);
    }

    @Test
    void manyTargetsReportHowManyAreDone() {
        assertThat(Samples.stages(LeastSquares.of(Samples.normal(9, 3, 1), Samples.normal(9, 600, 2))))
                .containsExactly("targets 256/600", "targets 512/600", "targets 600/600");
    }

    /** A weight counts a row so many times, and a factor on a row only adds a constant. */
    @Test
    void aMixtureTakesLogarithmsAndWeights() {
        DenseMatrix logarithms = DenseMatrix.ofRows(
                new double[] {-900, Double.NEGATIVE_INFINITY}, new double[] {-5000, -800}, new double[] {1, 2});
        Dataset data = Dataset.EMPTY.with("data", logarithms).with("sample_weights", new double[] {3, 1, 0});
        Result result = Samples.certified(
                Samples.create("mixture", data, "input=log"), Options.defaults().withTolerance(1e-12));
        assertThat(result.solution().toDense()).containsExactly(new double[] {0.75, 0.25}, within(1e-6));
        assertThat(result.objective()).isCloseTo(3500 - 3 * Math.log(0.75) - Math.log(0.25), within(1e-9));
        assertThat(Samples.certified(Mixture.of(DenseMatrix.ofRows(new double[] {3e-308, 0}, new double[] {0, 1e-320})))
                        .solution()
                        .toDense())
                .containsExactly(new double[] {0.5, 0.5}, within(1e-6));
    }

    /** 1 + 2x - x^2 - y^2 with x + y = 1 peaks at x = 1. */
    @Test
    void aProgramCanBeMaximised() {
        Dataset data = Dataset.EMPTY
                .with("hessian", DenseMatrix.ofRows(new double[] {-2, 0}, new double[] {0, -2}))
                .with("linear", new double[] {2, 0});
        Result result = Samples.certified(Samples.create("qp", data, "maximise=true,constant=1"));
        assertThat(result.status()).isEqualTo(Status.OPTIMAL);
        assertThat(result.objective()).isCloseTo(2, within(1e-9));
    }
}
