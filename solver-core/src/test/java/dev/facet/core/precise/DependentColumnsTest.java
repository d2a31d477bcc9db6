package dev.facet.core.precise;

import static org.assertj.core.api.Assertions.assertThat;

import dev.facet.core.Samples;
import dev.facet.core.Status;
import dev.facet.core.kernel.Draws;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.problem.Lasso;
import java.util.Arrays;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class DependentColumnsTest {
    private static final int ROWS = 200;

    /** Two full sets of indicators, which the intercept makes dependent, beside two timestamps and a revenue. */
    @Property(seed = "1", tries = 400)
    void indicatorsBesideHugeColumnsAreCertified(@ForAll long seed) {
        Draws draws = new Draws(seed, 0);
        double[][] columns = new double[20][ROWS];
        for (int row = 0; row < ROWS; row++) {
            columns[0][row] = 1.7e12 + Math.rint(3e10 * draws.uniform());
            columns[1][row] = Math.exp(15 + draws.normal());
            columns[2][row] = columns[0][row] + Math.rint(1e6 * draws.uniform());
            columns[3 + draws.below(7)][row] = 1;
            columns[10 + draws.below(10)][row] = 1;
        }
        double[] target = draws.normals(ROWS);
        for (double[] column : columns) {
            double effect =
                    draws.normal() / (column[Vectors.indexOfGreatest(column)] - column[Vectors.indexOfLeast(column)]);
            Arrays.setAll(target, row -> target[row] + 3 * effect * column[row]);
        }
        assertThat(Samples.certified(
                                Lasso.of(DenseMatrix.ofColumns(columns), target).radius(100))
                        .status())
                .isEqualTo(Status.OPTIMAL);
    }
}
