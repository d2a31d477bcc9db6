package dev.facet.core.penalty;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.facet.core.Samples;
import dev.facet.core.kernel.Draws;
import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.newton.FaceSystem;
import dev.facet.core.newton.ReducedHessian;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;

class LastFactorTest {
    private static final int SIZE = 60;

    private final double[][] noise = Samples.indefinite(SIZE, 1).columnArrays();
    private final LastFactor factors = new LastFactor();
    private final Kernels kernels = Kernels.portable();

    @Test
    void eachFaceIsSolvedWhileVariablesComeAndGoAndTheRidgeChanges() {
        Draws draws = new Draws(1, 0);
        for (int round = 0; round < 40; round++) {
            solve(
                    Vectors.where(SIZE, variable -> draws.uniform() > (variable < 40 ? 0.01 : 0.5)),
                    40 + Math.floorDiv(round, 5));
        }
    }

    @Test
    void onlyTheRowsFromTheFirstChangeOnCostAnything() {
        solve(Vectors.range(SIZE), 40);
        int[] face = Vectors.where(SIZE, variable -> variable != 50);
        assertThat(factors.work(face, bends(face, 40)))
                .isEqualTo(ReducedHessian.work(SIZE - 1) - ReducedHessian.work(50));
        assertThat(factors.work(face, bends(face, 41))).isEqualTo(ReducedHessian.work(SIZE - 1));
    }

    /** The later variables have the smaller weights. */
    private void solve(int[] face, double ridge) {
        IntFunction<double[]> rows = place -> Vectors.gather(noise[face[place]], face);
        double[] weights = Vectors.of(face.length, place -> Math.scalb(1.0, -face[place]));
        ReducedHessian hessian = factors.of(
                        face, bends(face, ridge), weights, rows, Vectors.filled(face.length, ridge), kernels)
                .orElseThrow();
        double[] step = new double[face.length];
        new FaceSystem(hessian, new double[face.length], Vectors.filled(face.length, -1), kernels).minimiser(step);
        assertThat(Vectors.of(face.length, place -> Vectors.dot(rows.apply(place), step) + ridge * step[place]))
                .containsExactly(Vectors.filled(face.length, 1), within(1e-10));
    }

    private double[] bends(int[] face, double ridge) {
        return Vectors.of(face.length, place -> noise[face[place]][face[place]] + ridge);
    }
}
