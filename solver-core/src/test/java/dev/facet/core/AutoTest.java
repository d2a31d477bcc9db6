package dev.facet.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.facet.core.kernel.Draws;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;
import dev.facet.core.linear.SparseMatrix;
import dev.facet.core.problem.Ball;
import dev.facet.core.problem.Eicp;
import dev.facet.core.problem.Lasso;
import dev.facet.core.problem.LeastSquares;
import dev.facet.core.problem.Logistic;
import dev.facet.core.problem.Mixture;
import dev.facet.core.problem.QuadraticProgram;
import dev.facet.core.problem.Regression;
import dev.facet.core.problem.Scaling;
import dev.facet.core.set.FeasibleSet;
import dev.facet.core.set.L1Ball;
import dev.facet.core.set.Simplex;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

/** The default method on seeded instances of every awkward kind. Each answer is certified again by the audit. */
class AutoTest {
    private static final Options TIGHT = Options.defaults().withTolerance(1e-9);

    @Property(seed = "1", tries = 300)
    void certifiesRegressionsOfAnyShape(@ForAll long seed) {
        Draws draws = new Draws(seed, 0);
        int rows = 8 + draws.below(150);
        int columns = 3 + draws.below(draws.below(2) == 0 ? 20 : 600);
        Matrix features = awkward(
                draws.below(2) == 0
                        ? Samples.normal(rows, columns, seed)
                        : Samples.sparse(rows, columns, 0.02 + draws.uniform() / 3, seed),
                draws);
        double[] labels = Samples.labels(features, seed);
        Regression problem = (draws.below(2) == 0
                        ? Lasso.of(features, Samples.target(features, seed))
                        : Logistic.of(features, labels))
                .scale(List.of(Scaling.values()).get(draws.below(4)))
                .radius(Math.pow(10, 4 * draws.uniform() - 1));
        Samples.certified(draws.below(2) == 0 ? problem : problem.withoutIntercept());
    }

    /** Twins, constants, zeros and columns of other magnitudes. */
    private static Matrix awkward(Matrix matrix, Draws draws) {
        double[][] columns = new double[matrix.columns()][];
        int kind = draws.below(4);
        for (int column = 0; column < columns.length; column++) {
            double factor = kind == 1 ? Math.pow(10, 4 * draws.uniform() - 2) : 1;
            columns[column] = kind == 2 && column > 3 && column % 3 == 0
                    ? columns[column / 2]
                    : kind == 3 && column % 7 == 5
                            ? Vectors.filled(matrix.rows(), column % 2 * 0.1)
                            : Arrays.stream(matrix.column(column))
                                    .map(value -> factor * value)
                                    .toArray();
        }
        return matrix instanceof SparseMatrix
                ? SparseMatrix.of(DenseMatrix.ofColumns(columns))
                : DenseMatrix.ofColumns(columns);
    }

    @Property(seed = "2", tries = 300)
    void certifiesProgramsOnEverySet(@ForAll long seed) {
        Draws draws = new Draws(seed, 0);
        int size = 1 + draws.below(draws.below(2) == 0 ? 10 : 200);
        Matrix hessian = draws.below(4) == 0
                ? Samples.indefinite(size, seed)
                : Samples.gram(Samples.normal(1 + draws.below(2 * size), size, seed));
        int count = 1 + draws.below(size);
        int[] blocks = draws.shuffle(
                IntStream.range(0, size).map(variable -> variable % count).toArray());
        FeasibleSet set = switch (draws.below(4)) {
            case 0 -> Simplex.of(size, 0.1 + 5 * draws.uniform());
            case 1 ->
                Simplex.product(
                        blocks,
                        Arrays.stream(draws.uniforms(count))
                                .map(total -> total + 0.1)
                                .toArray());
            case 2 ->
                Simplex.unit(size)
                        .withBounds(
                                Vectors.filled(size, draws.below(2) * draws.uniform() / size),
                                Vectors.filled(size, (1.0 + draws.below(4)) / size));
            default -> L1Ball.of(size, 10 * draws.uniform());
        };
        double strength = draws.below(3) * draws.uniform();
        Samples.certified(QuadraticProgram.of(
                hessian,
                Arrays.stream(draws.normals(size))
                        .map(value -> strength * value)
                        .toArray(),
                set));
    }

    @Property(seed = "3", tries = 150)
    void certifiesBallsMixturesAndSimplexFits(@ForAll long seed) {
        Draws draws = new Draws(seed, 0);
        Matrix data = awkward(
                draws.below(2) == 0
                        ? Samples.normal(3 + draws.below(300), 3 + draws.below(100), seed)
                        : Samples.sparse(3 + draws.below(100), 3 + draws.below(400), 0.2, seed),
                draws);
        Samples.certified(Ball.of(data));
        Samples.certified(Ball.of(Samples.map(data, Math::signum)));
        Samples.certified(LeastSquares.of(data, Samples.target(data, seed)));
        Samples.certified(LeastSquares.of(
                data, Samples.times(data, Simplex.unit(data.columns()).center())));
        Samples.certified(Mixture.of(Samples.map(data, value -> Math.exp(-Math.min(200, 20 * value * value)))));
    }

    @Property(seed = "4", tries = 40)
    void agreesWithTheOracle(@ForAll long seed, @ForAll @IntRange(min = 1, max = 9) int rank) {
        Matrix hessian = Samples.gram(Samples.normal(rank, 7, seed));
        double[] linear = new Draws(seed, -1).normals(7);
        assertThat(Samples.certified(QuadraticProgram.of(hessian, linear, Simplex.unit(7)), TIGHT)
                        .objective())
                .isCloseTo(FaceOracle.onSimplex(hessian, linear, 1), within(1e-8));
    }

    @Property(seed = "5", tries = 40)
    void theDatasScaleDoesNotChangeTheWeights(@ForAll long seed, @ForAll boolean huge) {
        double factor = huge ? 1e7 : 1e-7;
        DenseMatrix features = Samples.normal(40, 12, seed);
        double[] target = Samples.target(features, seed);
        List<Function<Double, Problem>> problems = List.of(
                scale -> Lasso.of(
                                Samples.map(features, value -> scale * value),
                                Arrays.stream(target)
                                        .map(value -> scale * value)
                                        .toArray())
                        .radius(2),
                scale -> LeastSquares.of(
                        Samples.map(features, value -> scale * value),
                        Arrays.stream(target).map(value -> scale * value).toArray()),
                scale -> Logistic.of(Samples.map(features, value -> scale * value), Samples.labels(features, seed))
                        .scale(Scaling.STANDARD)
                        .radius(2),
                scale -> Ball.of(Samples.map(features, value -> scale * value)),
                scale -> QuadraticProgram.of(
                        Samples.map(Samples.gram(features), value -> scale * value), new double[12], Simplex.unit(12)),
                scale -> Eicp.of(Samples.map(Samples.gram(features), value -> -scale * value)));
        for (Function<Double, Problem> problem : problems) {
            assertThat(Samples.certified(problem.apply(factor), TIGHT)
                            .solution()
                            .toDense())
                    .containsExactly(
                            Samples.certified(problem.apply(1.0), TIGHT)
                                    .solution()
                                    .toDense(),
                            within(1e-6));
        }
    }

    /** Large enough for every kernel to share its work, and for both inner solvers to take part. */
    @Test
    void oneThreadAndFourGiveTheSameBits() {
        Matrix sparse = Samples.sparse(1500, 3000, 0.02, 1);
        Matrix dense = Samples.normal(1203, 333, 2);
        for (Problem problem : List.of(
                Samples.generated("lasso", "n=1200"),
                Samples.generated("ball", "n=5003,m=77"),
                Samples.generated("qp", "n=703,beta=0"),
                Logistic.of(sparse, Samples.labels(sparse, 1))
                        .scale(Scaling.STANDARD)
                        .radius(15),
                Lasso.of(dense, Samples.target(dense, 2)).path(5).folds(3),
                Logistic.of(dense, Samples.labels(dense, 2)).l1Ratio(0.5).folds(3),
                LeastSquares.of(dense.select(0, 1, 2), Samples.normal(1203, 600, 3)),
                Eicp.of(Samples.indefinite(300, 4)))) {
            assertThat(bits(problem, 4)).isEqualTo(bits(problem, 1));
        }
    }

    private static List<Object> bits(Problem problem, int threads) {
        List<Object> bits = new ArrayList<>();
        Result result = Facet.solve(
                problem,
                Options.defaults().withThreads(threads).withStarts(3),
                iterate -> bits.add(List.of(iterate.objective(), iterate.gap(), iterate.weights())));
        assertThat(result.status().isSuccess()).isTrue();
        return List.of(bits, result.solution(), result.details());
    }

    @Test
    void itTouchesAllTheDataOnlyAFewTimes() {
        assertThat(Samples.certified(Samples.generated("lasso", "n=2048")).iterations())
                .isLessThanOrEqualTo(7);
        assertThat(Samples.certified(Samples.generated("ball", "n=8192,m=100")).iterations())
                .isLessThanOrEqualTo(5);
    }

    @Test
    void aBudgetFarBeyondUseIsCertifiedToo() {
        DenseMatrix features = Samples.normal(50, 5, 1);
        Result result = Samples.certified(
                Lasso.of(features, Samples.target(features, 1)).radius(1e30));

        assertThat(result.objective())
                .isCloseTo(
                        Samples.certified(Lasso.of(features, Samples.target(features, 1))
                                        .radius(100))
                                .objective(),
                        withinPercentage(1e-8));
    }
}
