package dev.facet.server.app;

import dev.facet.core.Catalog;
import dev.facet.core.Dataset;
import dev.facet.core.Facet;
import dev.facet.core.Listener;
import dev.facet.core.Options;
import dev.facet.core.Problem;
import dev.facet.core.linear.Matrix;
import dev.facet.core.linear.SparseMatrix;
import dev.facet.core.problem.Ball;
import dev.facet.core.problem.Lasso;
import dev.facet.core.problem.LeastSquares;
import dev.facet.core.problem.Logistic;
import dev.facet.core.problem.Mixture;
import dev.facet.core.problem.Scaling;
import dev.facet.v1.Recipe;
import io.quarkus.logging.Log;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Solves small made-up instances of the common kinds while the server is idle, so that the first real run finds the JIT
 * warm: a cold pass over the data is ten times slower. It gives way to real runs.
 */
public final class WarmUp implements Runnable, Listener {
    private static final int ROUNDS = 24;
    private static final Duration BREATHER = Duration.ofMillis(40);

    private final Executions executions;

    public WarmUp(Executions executions) {
        this.executions = executions;
    }

    @Override
    public void run() {
        List<Problem> problems = problems();
        for (int round = 0; round < ROUNDS; round++) {
            for (Problem problem : problems) {
                while (isCancelled()) {
                    Threads.pause(BREATHER.multipliedBy(5));
                }
                executions.onCores(false, () -> false, () -> Facet.solve(problem, Options.defaults(), this));
            }
            // The compiler needs a core too.
            Threads.pause(BREATHER);
        }
        Log.info("The kernels are warm.");
    }

    @Override
    public void accept(dev.facet.core.Iterate iterate) {}

    @Override
    public boolean isCancelled() {
        return executions.count() > 0 || executions.isDraining();
    }

    private static List<Problem> problems() {
        Dataset dense = generate("lasso", Map.of("n", "620"));
        Matrix features = dense.matrix("features");
        double[] target = dense.matrix("target").column(0);
        double[] labels = Arrays.stream(target).map(value -> value > target[0] ? 1 : -1).toArray();
        Matrix wide = sparse(features.rows(), 6000, 3);
        return List.of(Catalog.problem("lasso").create(dense, Map.of()),
                Lasso.of(features, target).scale(Scaling.STANDARD).radius(3),
                Logistic.of(features, labels).scale(Scaling.MINMAX).withoutIntercept().radius(30),
                Logistic.of(wide, labels).scale(Scaling.MINMAX).withoutIntercept().radius(300),
                Logistic.of(sparse(features.rows(), 1000, 20), labels).radius(60),
                Ball.of(generate("ball", Map.of("n", "8000", "m", "20")).matrix("data")),
                LeastSquares.of(features.select(0, 1, 2, 3, 4), features),
                Mixture.of(features.transposed().select(IntStream.range(0, 20).toArray())),
                Catalog.problem("qp").create(generate("qp", Map.of("n", "300")), Map.of()));
    }

    private static Matrix sparse(int rows, int columns, int perColumn) {
        SplittableRandom random = new SplittableRandom(1);
        SparseMatrix.Builder builder = new SparseMatrix.Builder();
        for (int entry = 0; entry < columns * perColumn; entry++) {
            builder.add(random.nextInt(rows), random.nextInt(columns), random.nextDouble());
        }
        return builder.build(rows, columns);
    }

    private static Dataset generate(String problem, Map<String, String> parameters) {
        return Datasets.generate(Recipe.newBuilder().setProblem(problem).putAllParameters(parameters).build());
    }
}
