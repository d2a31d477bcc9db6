package dev.facet.core.auto;

import static org.assertj.core.api.Assertions.assertThat;

import dev.facet.core.kernel.Draws;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.set.L1Ball;
import java.util.Arrays;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class PoolTest {
    private static final int SIZE = 6000;

    /** Rounding makes ties, and a period that the sample shares makes it see only the strongest. */
    @Property(seed = "1", tries = 60)
    void itHoldsTheSupportAndTheStrongestZeros(
            @ForAll @IntRange(min = 11, max = 14) int period, @ForAll @IntRange(max = 30) int levels) {
        Draws draws = new Draws(period, levels);
        double[] point = Vectors.of(SIZE, variable -> draws.uniform() < 0.01 ? 1 : 0);
        double[] gradient =
                Vectors.of(SIZE, variable -> Math.rint(levels * draws.normal()) * (variable % period == 0 ? 100 : 1));
        int[] pool = new Pool(L1Ball.of(SIZE, 1000).face(point, gradient), SIZE).variables;
        int[] support = Vectors.where(SIZE, variable -> point[variable] != 0);
        assertThat(pool).isSorted().doesNotHaveDuplicates().contains(support);
        assertThat(pool.length - support.length).isBetween(Pool.FEWEST / 10, Pool.FEWEST);
        double weakest = Arrays.stream(pool)
                .filter(variable -> point[variable] == 0)
                .mapToDouble(variable -> Math.abs(gradient[variable]))
                .min()
                .orElseThrow();
        assertThat(pool)
                .contains(Vectors.where(
                        SIZE, variable -> Math.abs(gradient[variable]) > weakest || point[variable] != 0));
    }

    @Test
    void itIsSpentOnceOneOfItsWeakerZerosIsDrawn() {
        Pool pool = new Pool(
                L1Ball.of(SIZE, 1).face(new double[SIZE], Vectors.of(SIZE, variable -> SIZE - variable)), SIZE);
        assertThat(pool.variables).isEqualTo(Vectors.range(Pool.FEWEST));
        for (int drawn : new int[] {1, Pool.FEWEST - 1}) {
            double[] point = Vectors.of(Pool.FEWEST, place -> place == 0 ? 1 : 0);
            double[] gradient = Vectors.of(Pool.FEWEST, place -> place == drawn ? 2 : -point[place]);
            assertThat(pool.isSpent(L1Ball.of(Pool.FEWEST, 1).face(point, gradient)))
                    .isEqualTo(drawn > 1);
        }
    }
}
