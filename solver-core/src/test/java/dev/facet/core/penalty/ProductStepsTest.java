package dev.facet.core.penalty;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.facet.core.Options;
import dev.facet.core.Result;
import dev.facet.core.Samples;
import dev.facet.core.kernel.Draws;
import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.objective.Design;
import dev.facet.core.objective.LossObjective;
import dev.facet.core.objective.SquaredLoss;
import dev.facet.core.operator.StoredOperator;
import dev.facet.core.problem.Lasso;
import dev.facet.core.problem.Regression;
import dev.facet.core.problem.Scaling;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProductStepsTest {
    private static final int ROWS = 1200;
    private static final int COLUMNS = 600;

    /** Each column is correlated with the one before. */
    private static DenseMatrix chained(double correlation, long seed) {
        double[][] columns = Samples.normal(ROWS, COLUMNS, seed).columnArrays();
        for (int column = 1; column < COLUMNS; column++) {
            for (int row = 0; row < ROWS; row++) {
                columns[column][row] += correlation * columns[column - 1][row];
            }
        }
        return DenseMatrix.ofColumns(columns);
    }

    @ParameterizedTest
    @CsvSource({"0, 1, 20, false", "0.5, 1, 20, false", "0.97, 1, 20, true", "0, 2, 20, true", "0, 1, 0.01, true"})
    void theHessianIsFormedOnlyForCorrelatedColumnsAPathOrATinyPenalty(
            double correlation, int problems, double lambda, boolean formed) {
        try (Kernels kernels = Kernels.open(1)) {
            double[] target = new Draws(1, -6).normals(ROWS);
            Design design = Design.of(StoredOperator.of(chained(correlation, 1), kernels), kernels);
            LossObjective loss = new LossObjective(
                    design, new SquaredLoss(target, Vectors.filled(ROWS, 1)), true, null, ROWS, kernels);
            Penalty penalty = new Penalty(Vectors.filled(COLUMNS, 1), 1, false, 0);
            PenalisedState state = new PenalisedState(loss, penalty, new double[COLUMNS], kernels);
            for (int problem = 0; problem < problems; problem++) {
                state.penalise(lambda, 1);
            }
            state.refresh();
            ProximalNewton method = new ProximalNewton(state, 1);
            for (int step = 0; state.gap() > 1e-6 * state.value(); step++) {
                assertThat(step).isLessThan(30);
                method.step(1e-6 * state.value());
            }
            int[] support = Vectors.where(COLUMNS, column -> state.point()[column] != 0);
            assertThat(support).hasSizeGreaterThan(350);
            assertThat(loss.curvature(support).explicitWork() == 0).isEqualTo(formed);
        }
    }

    @Property(seed = "1", tries = 12)
    void anyPenaltyEndsWhereATightSolveDoes(@ForAll long seed) {
        Draws draws = new Draws(seed, 0);
        DenseMatrix features = Samples.map(chained(0.7 * draws.uniform(), seed), entry -> 3 * entry + 5);
        Regression problem = Lasso.of(features, Samples.target(features, seed))
                .scale(List.of(Scaling.values()).get(draws.below(4)))
                .lambda(0.0005)
                .l1Ratio(List.of(1.0, 0.5, 0.0).get(draws.below(3)));
        problem = draws.below(4) == 0 ? problem.positive() : problem;
        problem = draws.below(3) == 0 ? problem.sampleWeights(Vectors.of(ROWS, row -> draws.below(8) / 2.0)) : problem;
        problem = draws.below(2) == 0
                ? problem.penaltyFactors(Vectors.of(COLUMNS, column -> column % 100 == 1 ? 0 : 0.2 + draws.uniform()))
                : problem;
        Result usual = Samples.certified(problem);
        Result tight = Samples.certified(problem, Options.defaults().withTolerance(1e-11));
        assertThat(usual.objective()).isCloseTo(tight.objective(), within(usual.gap() + tight.gap()));
    }

    @Test
    void threadsChangeNoBit() {
        DenseMatrix features = chained(0.3, 2);
        Regression problem = Lasso.of(features, Samples.target(features, 2)).lambda(0.002);
        Result one = Samples.certified(problem, Options.defaults().withThreads(1));
        Result three = Samples.certified(problem, Options.defaults().withThreads(3));
        assertThat(three.solution().toDense()).isEqualTo(one.solution().toDense());
    }
}
