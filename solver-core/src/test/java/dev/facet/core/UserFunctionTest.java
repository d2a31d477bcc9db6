package dev.facet.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.facet.core.kernel.Draws;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;
import dev.facet.core.set.FeasibleSet;
import dev.facet.core.set.L1Ball;
import dev.facet.core.set.Projections;
import dev.facet.core.set.Simplex;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class UserFunctionTest {
    private static final double[] CENTER = {0.7, 0.5, -0.4, 0.1};

    private static double distance(double[] point, double[] gradient) {
        Arrays.setAll(gradient, index -> 2 * (point[index] - CENTER[index]));
        return Samples.dot(gradient, gradient) / 4;
    }

    static Stream<FeasibleSet> sets() {
        return Stream.of(
                Simplex.unit(4),
                Simplex.product(new int[] {0, 1, 1, 1}, new double[] {2, 1}),
                L1Ball.of(4, 1),
                L1Ball.of(4, 5),
                Simplex.unit(4).withBounds(Vectors.filled(4, 0.1), Vectors.filled(4, 0.4)));
    }

    @ParameterizedTest
    @MethodSource("sets")
    void aLambdaIsMinimisedAndOnlyEvaluatedInTheSet(FeasibleSet set) {
        for (String method : List.of("auto", "nm-spg", "pg")) {
            Result result = Facet.minimize(
                    (point, gradient) -> {
                        assertThat(set.infeasibility(point)).isLessThan(1e-14);
                        return distance(point, gradient);
                    },
                    set,
                    Options.defaults().withMethod(method).withTolerance(1e-10).withGradientCheck(true),
                    Listener.NONE);
            assertThat(result.status()).as(result.message()).isEqualTo(Status.STATIONARY);
            assertThat(result.solution().toDense()).containsExactly(Projections.onto(set, CENTER), within(1e-5));
        }
    }

    @Test
    void onlyADeclaredFunctionIsCalledOptimal() {
        assertThat(Facet.minimize(
                                UserFunctionTest::distance,
                                Simplex.unit(4),
                                Options.defaults().withConvex(true),
                                Listener.NONE)
                        .status())
                .isEqualTo(Status.OPTIMAL);
    }

    @Test
    void aBarrierTurnsTheSolverBack() {
        Result result = Facet.minimize(
                (point, gradient) -> {
                    Arrays.setAll(gradient, index -> -(index + 1) / point[index]);
                    return IntStream.range(0, 4)
                            .mapToDouble(index -> -(index + 1) * Math.log(point[index]))
                            .sum();
                },
                Simplex.unit(4));
        assertThat(result.solution().toDense()).containsExactly(new double[] {0.1, 0.2, 0.3, 0.4}, within(1e-5));
    }

    @Test
    void aSteepStartDoesNotLoosenTheTolerance() {
        Result result = Facet.minimize(
                (point, gradient) -> {
                    double value = Math.cosh(60 * (point[0] - 0.9));
                    gradient[0] = 60 * Math.sinh(60 * (point[0] - 0.9));
                    return value;
                },
                L1Ball.of(1, 1));
        assertThat(result.status()).isEqualTo(Status.STATIONARY);
        assertThat(result.objective()).isCloseTo(1, within(1e-6));
    }

    @Test
    void aHullIsMinimisedThroughItsVertices() {
        Matrix square = DenseMatrix.ofColumns(
                new double[] {1, 1, 0, 0}, new double[] {1, -1, 0, 0}, new double[] {2, 1, 0, 0}, new double[] {
                    2, -1, 0, 0
                });
        assertThat(Samples.numbers(
                        Facet.minimizeOverHull(UserFunctionTest::distance, square, Options.defaults(), Listener.NONE),
                        "point"))
                .containsExactly(new double[] {1, 0.5, 0, 0}, within(1e-5));
    }

    @Test
    void aWrongGradientIsCaughtByTheCheck() {
        SmoothFunction wrong = (point, gradient) -> {
            double value = distance(point, gradient);
            gradient[2] *= 1.01;
            return value;
        };
        assertThatThrownBy(() -> Facet.minimize(
                        wrong, Simplex.unit(4), Options.defaults().withGradientCheck(true), Listener.NONE))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("finite differences");
    }

    @ParameterizedTest
    @ValueSource(strings = {"NaN", "gradient", "threw"})
    void aFailingObjectiveEndsWithTheBestPointSoFar(String fault) {
        List<Double> values = new ArrayList<>();
        Result result = Facet.minimize(
                (point, gradient) -> {
                    double value = distance(point, gradient);
                    if (values.size() >= 3 && fault.equals("threw")) {
                        throw new IllegalStateException("broken");
                    }
                    gradient[0] = values.size() >= 3 && fault.equals("gradient") ? Double.NaN : gradient[0];
                    return values.size() >= 3 && fault.equals("NaN") ? Double.NaN : value;
                },
                Simplex.unit(4),
                Options.defaults().withMethod("fw"),
                iterate -> values.add(iterate.objective()));
        assertThat(result.status()).isEqualTo(Status.NUMERICAL_ERROR);
        assertThat(result.message()).contains(fault);
        assertThat(result.objective())
                .isEqualTo(values.get(2))
                .isEqualTo(distance(result.solution().toDense(), new double[4]));
    }

    @Test
    void anInfeasibleStartIsRefusedAndAWarmOneProjected() {
        SparseVector start = SparseVector.of(2, 0, 0, 0);
        assertThatThrownBy(() -> Facet.minimize(
                        UserFunctionTest::distance,
                        Simplex.unit(4),
                        Options.defaults().withStart(start),
                        Listener.NONE))
                .hasMessageContaining("not feasible")
                .hasMessageContaining("sum to 2");
        assertThat(Facet.minimize(
                                UserFunctionTest::distance,
                                Simplex.unit(4),
                                Options.defaults().withWarmStart(start).withMaxIterations(0),
                                Listener.NONE)
                        .solution())
                .isEqualTo(SparseVector.of(1, 0, 0, 0));
    }

    /** The weights are the softmax of minus the costs, over ten or twenty powers of ten. */
    @ParameterizedTest
    @CsvSource({"4, 0", "10, 0", "4, 1e7"})
    void anEntropyTakesTensOfStepsWhateverConstantIsAdded(double spread, double constant) {
        double[] costs = new Draws(1, 0).normals(200);
        Vectors.scale(spread, costs);
        SmoothFunction entropy = (point, gradient) -> {
            Arrays.setAll(
                    gradient,
                    index -> Math.log(point[index] + 1e-12) + point[index] / (point[index] + 1e-12) + costs[index]);
            return constant
                    + Samples.dot(point, Vectors.of(200, index -> Math.log(point[index] + 1e-12) + costs[index]));
        };
        Result result = Facet.minimize(
                entropy, Simplex.unit(200), Options.defaults().withConvex(true).withMaxIterations(200), Listener.NONE);
        double[] softmax = Vectors.of(200, index -> Math.exp(-costs[index]));
        Vectors.scale(1 / Vectors.sum(softmax), softmax);
        assertThat(result.status()).as(result.message()).isEqualTo(Status.OPTIMAL);
        assertThat(result.solution().toDense()).containsExactly(softmax, within(1e-4));
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e8, 1e10, 1e12, 1e13, 1e14})
    void oneStiffVariableDoesNotHideTheOthers(double stiffness) {
        SmoothFunction function = (point, gradient) -> {
            double value = 1e-3;
            for (int index = 0; index < point.length; index++) {
                double error = point[index] - (0.1 + 0.05 * index);
                gradient[index] = 2 * (index == 0 ? stiffness : 1) * error;
                value += gradient[index] * error / 2;
            }
            return value;
        };
        Options cold = Options.defaults().withConvex(true);
        for (Options options : List.of(cold, cold.withWarmStart(SparseVector.of(1, 0, 0, 0, 0)))) {
            assertThat(Facet.minimize(function, Simplex.unit(5), options, Listener.NONE)
                            .objective())
                    .isCloseTo(1e-3, within(1e-9));
        }
    }
}
