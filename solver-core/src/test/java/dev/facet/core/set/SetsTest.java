package dev.facet.core.set;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.facet.core.Samples;
import dev.facet.core.kernel.Draws;
import dev.facet.core.kernel.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class SetsTest {
    private static List<FeasibleSet> sets(int size, Draws draws) {
        int count = 1 + draws.below(size);
        Simplex product = Simplex.product(
                draws.shuffle(IntStream.range(0, size)
                        .map(variable -> variable % count)
                        .toArray()),
                Vectors.filled(count, 0.5));
        return List.of(
                Simplex.of(size, 0.1 + draws.uniform()),
                product,
                L1Ball.of(size, 3 * draws.uniform()),
                grouped(size, count, draws),
                Simplex.unit(size)
                        .withBounds(
                                Vectors.filled(size, draws.uniform() / size),
                                Vectors.filled(size, (1 + draws.uniform()) / size)));
    }

    /** Limits around a point, so that the set is not empty. Some are tight, and some infinite. */
    private static FeasibleSet grouped(int size, int count, Draws draws) {
        double[] inside = draws.normals(size);
        Vectors.scale(0.1, inside);
        Vectors.add((1 - Vectors.sum(inside)) / size, inside);
        int[] groupOf = draws.shuffle(
                IntStream.range(0, size).map(variable -> variable % count).toArray());
        double[] sums = new double[count];
        IntStream.range(0, size).forEach(variable -> sums[groupOf[variable]] += inside[variable]);
        DoubleSupplier room =
                () -> new double[] {0, 0.05, 0.2 * draws.uniform(), Double.POSITIVE_INFINITY}[draws.below(4)];
        return GroupedSimplex.of(
                groupOf,
                Vectors.of(size, variable -> inside[variable] - Math.min(0.1, room.getAsDouble())),
                Vectors.of(size, variable -> inside[variable] + room.getAsDouble()),
                Vectors.of(count, group -> sums[group] - room.getAsDouble()),
                Vectors.of(count, group -> sums[group] + room.getAsDouble()));
    }

    /** A point is the projection exactly when the distance has no gap there. */
    @Property(seed = "1", tries = 300)
    void projectionsAreFeasibleAndNearest(
            @ForAll long seed,
            @ForAll @IntRange(min = 1, max = 60) int size,
            @ForAll @IntRange(min = -3, max = 3) int power) {
        Draws draws = new Draws(seed, 0);
        double[] point = Arrays.stream(draws.normals(size))
                .map(value -> Math.pow(10, power) * (seed % 2 == 0 ? value : Math.rint(value)))
                .toArray();
        for (FeasibleSet set : sets(size, draws)) {
            double[] nearest = Projections.onto(set, point);
            assertThat(set.infeasibility(nearest)).isLessThan(1e-12);
            assertThat(set.gap(
                            nearest,
                            IntStream.range(0, size)
                                    .mapToDouble(index -> nearest[index] - point[index])
                                    .toArray()))
                    .isLessThan(1e-11 * (1 + Math.pow(10, power)));
        }
    }

    @Property(seed = "2", tries = 200)
    void theGapIsWhatTheBestVertexGainsAndNoPointGainsMore(
            @ForAll long seed, @ForAll @IntRange(min = 1, max = 30) int size) {
        Draws draws = new Draws(seed, 0);
        double[] gradient = draws.normals(size);
        for (FeasibleSet set : sets(size, draws)) {
            double[] point = Projections.onto(set, draws.normals(size));
            double[] vertex = new double[size];
            set.bestVertex(gradient, vertex);
            double[] far = Projections.onto(
                    set, Arrays.stream(gradient).map(value -> -1e3 * value).toArray());
            assertThat(set.infeasibility(vertex)).isLessThan(1e-12);
            assertThat(set.gap(point, gradient))
                    .isCloseTo(Samples.dot(gradient, point) - Samples.dot(gradient, vertex), within(1e-12));
            assertThat(Samples.dot(gradient, far)).isGreaterThan(Samples.dot(gradient, vertex) - 1e-11);
        }
    }

    @Property(seed = "3", tries = 200)
    void theSignConstrainedProjectionMeetsItsOptimalityConditions(
            @ForAll long seed, @ForAll @IntRange(min = 1, max = 30) int size) {
        Draws draws = new Draws(seed, 0);
        double[] vector = draws.normals(size);
        boolean[] constrained = new boolean[size];
        IntStream.range(1, size).forEach(index -> constrained[index] = draws.uniform() < 0.7);
        double[] nearest = Projections.signConstrained(vector, constrained);
        double multiplier = vector[0] - nearest[0];
        assertThat(Vectors.sum(nearest)).isCloseTo(0, within(1e-12));
        IntStream.range(0, size)
                .forEach(index -> assertThat(nearest[index])
                        .isCloseTo(
                                constrained[index]
                                        ? Math.min(0, vector[index] - multiplier)
                                        : vector[index] - multiplier,
                                within(1e-12)));
    }

    @Test
    void knownProjections() {
        assertThat(Projections.ontoSimplex(new double[] {1e15, 1e15 + 0.5, 0}, 1))
                .containsExactly(0.25, 0.75, 0);
        assertThat(Projections.ontoL1Ball(new double[] {3, -2, 0.5}, 2)).containsExactly(1.5, -0.5, 0);
        assertThat(Projections.ontoL1Ball(new double[] {0.3, -0.2}, 2)).containsExactly(0.3, -0.2);
    }

    @Test
    void impossibleSetsAreRefusedWithTheCause() {
        assertThatThrownBy(() -> Simplex.product(new int[] {0, 2}, new double[] {1, 1, 1}))
                .hasMessageContaining("not a partition: block 1 has no variable");
        assertThatThrownBy(() -> Simplex.product(new int[] {0, 1}, new double[] {1}))
                .hasMessageContaining("not a partition");
        assertThatThrownBy(() -> L1Ball.of(3, -1)).hasMessageContaining("tau");
        assertThatThrownBy(() -> Simplex.unit(31).withBounds(new double[31], Vectors.filled(31, 0.02)))
                .hasMessageContaining("31 x 0.02 = 0.62");
        assertThatThrownBy(() -> Simplex.unit(4).withBounds(Vectors.filled(4, 0.3), Vectors.filled(4, 1)))
                .hasMessageContaining("4 x 0.3 = 1.2");
    }
}
