package dev.facet.core;

import static org.assertj.core.api.Assertions.assertThat;

import dev.facet.core.kernel.Draws;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;
import dev.facet.core.linear.SparseMatrix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Seeded data for the tests. */
public final class Samples {
    private Samples() {}

    public static DenseMatrix normal(int rows, int columns, long seed) {
        return DenseMatrix.ofColumns(IntStream.range(0, columns)
                .mapToObj(column -> new Draws(seed, column).normals(rows))
                .toArray(double[][]::new));
    }

    public static SparseMatrix sparse(int rows, int columns, double density, long seed) {
        Draws draws = new Draws(seed, -5);
        SparseMatrix.Builder builder = new SparseMatrix.Builder();
        normal(rows, columns, seed).forEach((row, column, value) -> {
            if (draws.uniform() < density) {
                builder.add(row, column, value + 1);
            }
        });
        return builder.build(rows, columns);
    }

    public static DenseMatrix map(Matrix matrix, DoubleUnaryOperator change) {
        return DenseMatrix.ofColumns(IntStream.range(0, matrix.columns())
                .mapToObj(column ->
                        Arrays.stream(matrix.column(column)).map(change).toArray())
                .toArray(double[][]::new));
    }

    public static double[] times(Matrix matrix, double[] vector) {
        double[] product = new double[matrix.rows()];
        matrix.forEach((row, column, value) -> product[row] += value * vector[column]);
        return product;
    }

    public static double dot(double[] first, double[] second) {
        return IntStream.range(0, first.length)
                .mapToDouble(index -> first[index] * second[index])
                .sum();
    }

    /** The first three columns, and noise. */
    public static double[] target(Matrix features, long seed) {
        double[] target = new Draws(seed, -6).normals(features.rows());
        Arrays.setAll(
                target,
                row -> 0.5 * target[row] + 2 * features.get(row, 0) - features.get(row, 1) + features.get(row, 2));
        return target;
    }

    public static double[] labels(Matrix features, long seed) {
        double[] target = target(features, seed);
        double[] noise = new Draws(seed, -7).normals(target.length);
        double mean = Arrays.stream(target).average().orElseThrow();
        return IntStream.range(0, target.length)
                .mapToDouble(row -> target[row] + noise[row] > mean ? 1 : 0)
                .toArray();
    }

    /** F'F, whose rank is at most the number of F's rows. */
    public static DenseMatrix gram(Matrix factor) {
        double[][] gram = new double[factor.columns()][factor.columns()];
        for (int row = 0; row < gram.length; row++) {
            for (int column = 0; column < gram.length; column++) {
                gram[row][column] = dot(factor.column(row), factor.column(column));
            }
        }
        return DenseMatrix.ofColumns(gram);
    }

    public static DenseMatrix indefinite(int size, long seed) {
        DenseMatrix matrix = normal(size, size, seed);
        return DenseMatrix.ofColumns(IntStream.range(0, size)
                .mapToObj(column -> IntStream.range(0, size)
                        .mapToDouble(row -> matrix.get(row, column) + matrix.get(column, row))
                        .toArray())
                .toArray(double[][]::new));
    }

    /** Settings are written as on the command line: {@code tau=1,scale=minmax}. */
    public static Map<String, String> settings(String text) {
        return Stream.of(text.split(",", -1))
                .filter(pair -> !pair.isEmpty())
                .map(pair -> pair.split("=", 2))
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
    }

    public static Dataset generate(String problem, String recipe) {
        Generator generator = Catalog.problem(problem).requireGenerator();
        return generator.generate(generator.recipe(settings(recipe)));
    }

    public static Problem generated(String problem, String recipe) {
        return create(problem, generate(problem, recipe), "");
    }

    public static Problem create(String problem, Dataset data, String settings) {
        return Catalog.problem(problem).create(data, settings(settings));
    }

    public static List<Snapshot> trace(Problem problem, Options options) {
        List<Snapshot> trace = new ArrayList<>();
        Facet.solve(problem, options, iterate -> trace.add(iterate.snapshot()));
        return trace;
    }

    /** What the run reports of its stages, each as "name done/total". */
    public static List<String> stages(Problem problem) {
        List<String> stages = new ArrayList<>();
        Facet.solve(
                problem,
                Options.defaults().withThreads(3),
                iterate -> iterate.stage()
                        .ifPresent(stage -> stages.add(stage.name() + " " + stage.done() + "/" + stage.total())));
        return stages;
    }

    /** Solves, and insists on a certificate that the audit confirms. */
    public static Result certified(Problem problem, Options options) {
        Result result = Facet.solve(problem, options);
        assertThat(result.status()).as(result.message()).isIn(Status.OPTIMAL, Status.STATIONARY);
        Audit audit = problem.audit(result, options);
        assertThat(audit.verified()).as(audit.message()).isTrue();
        return result;
    }

    public static Result certified(Problem problem) {
        return certified(problem, Options.defaults());
    }

    /** A detail, or a detail's part: {@code path/tau}. */
    public static Object detail(Result result, String path) {
        Object value = result.details();
        for (String key : path.split("/", -1)) {
            value = ((Map<?, ?>) value).get(key);
        }
        return value;
    }

    public static double number(Result result, String path) {
        return (Double) detail(result, path);
    }

    public static double[] numbers(Result result, String path) {
        return ((List<?>) detail(result, path))
                .stream().mapToDouble(value -> (Double) value).toArray();
    }
}
