package dev.facet.core.precise;

import static org.assertj.core.api.Assertions.assertThat;

import dev.facet.core.Audit;
import dev.facet.core.Dataset;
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
import dev.facet.core.problem.Ball;
import dev.facet.core.problem.Clique;
import dev.facet.core.problem.Eicp;
import dev.facet.core.problem.Lasso;
import dev.facet.core.problem.LeastSquares;
import dev.facet.core.problem.Logistic;
import dev.facet.core.problem.Mixture;
import dev.facet.core.problem.QuadraticProgram;
import dev.facet.core.problem.Regression;
import dev.facet.core.problem.Scaling;
import dev.facet.core.set.Simplex;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Every problem on tables in their own units, against an oracle in a hundred digits. A run with thousands of seeds is
 * {@code -Dfacet.seeds=2000}.
 */
class AwkwardUnitsTest {
    private static final int SEEDS = Integer.getInteger("facet.seeds", 30);
    private static final int FIRST_SEED = Integer.getInteger("facet.first-seed", 0);
    private static final Options OPTIONS = Options.defaults().withMaxIterations(20_000);

    /** A problem, its twin in a hundred digits, and the way from a result to the twin's variables. */
    private record Case(Problem problem, PreciseProblem precise, Function<Result, BigDecimal[]> variables) {}

    @ParameterizedTest
    @ValueSource(
            strings = {"lasso", "logistic", "least-squares", "synthetic-control", "ball", "qp", "portfolio", "mixture"})
    void optimalIsTrueAndTheOptimumIsCalledSo(String name) {
        forEachSeed(seed -> check(create(name, new AwkwardTable(seed))));
    }

    /** Without convexity there is no optimum to compare with, so the audit's sums in twice the precision must do. */
    @ParameterizedTest
    @ValueSource(strings = {"eicp", "indefinite", "clique"})
    void whatIsNotConvexIsNeverOptimalAndAlwaysAsStored(String name) {
        forEachSeed(seed -> {
            AwkwardTable table = new AwkwardTable(seed);
            DenseMatrix gram = Samples.gram(DenseMatrix.ofColumns(table.columns));
            gram.column(0)[0] = -gram.get(0, 0) - 1e-6;
            Matrix matrix = table.stored(gram);
            Problem problem = name.equals("eicp")
                    ? Eicp.of(matrix)
                    : name.equals("clique")
                            ? Clique.of(matrix)
                            : QuadraticProgram.of(matrix, new double[gram.rows()], Simplex.unit(gram.rows()));
            Result result = Facet.solve(problem, OPTIONS.withStarts(2));
            assertThat(result.status()).as(result.message()).isEqualTo(Status.STATIONARY);
            assertVerified(problem, result);
            assertThat(name.equals("eicp")
                            || !problem.audit(result.withStatus(Status.OPTIMAL, ""), OPTIONS)
                                    .verified())
                    .isTrue();
        });
    }

    private static void forEachSeed(IntConsumer test) {
        List<String> failures = new ArrayList<>();
        for (int seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
            try {
                test.accept(seed);
            } catch (AssertionError failure) {
                failures.add(
                        "seed " + seed + ": " + failure.getMessage().strip().replaceAll("\\s+", " "));
            }
        }
        assertThat(failures).as(String.join("\n", failures)).hasSize(0);
    }

    private static void check(Case each) {
        Result result = Facet.solve(each.problem(), OPTIONS);
        BigDecimal[] best = each.precise().minimiser(each.variables().apply(result));
        BigDecimal optimum = each.precise().value(best);
        double excess = each.precise()
                .value(each.variables().apply(result))
                .subtract(optimum)
                .doubleValue();
        double allowed = 1e-6 * Math.abs(optimum.doubleValue()) + each.precise().rounding(best);
        assertThat(result.status())
                .as("%s It is %.3g above %.6g.", result.message(), excess, optimum)
                .isEqualTo(Status.OPTIMAL);
        assertThat(excess).as("above the optimum %.6g", optimum).isLessThanOrEqualTo(allowed);
        assertVerified(each.problem(), result);
        double start = each.precise()
                .value(each.variables().apply(Facet.solve(each.problem(), OPTIONS.withMaxIterations(0))))
                .subtract(optimum)
                .doubleValue();
        for (int steps = 0; steps < 2; steps++) {
            Result early = Facet.solve(each.problem(), OPTIONS.withMaxIterations(steps));
            if (each.precise()
                            .value(each.variables().apply(early))
                            .subtract(optimum)
                            .doubleValue()
                    > 100 * allowed + 1e-18 * start) {
                Result spoiled = new Result(
                        Status.OPTIMAL, "", early.objective(), 0, 0, 0, "", early.solution(), early.details());
                assertThat(each.problem().audit(spoiled, OPTIONS).verified())
                        .as("a spoiled answer passes")
                        .isFalse();
            }
        }
    }

    private static void assertVerified(Problem problem, Result result) {
        Audit audit = problem.audit(result, OPTIONS);
        assertThat(audit.verified()).as(audit.message()).isTrue();
    }

    private static Case create(String name, AwkwardTable table) {
        return switch (name) {
            case "lasso", "logistic" -> regression(name.equals("logistic"), table);
            case "least-squares" -> simplexFit(table, false);
            case "synthetic-control" -> simplexFit(table, true);
            case "ball" -> ball(table);
            case "qp" -> program(table);
            case "portfolio" -> portfolio(table);
            default -> mixture(table);
        };
    }

    /** The twin's variables are the scaled coefficients' positive and negative parts, the unspent budget, and the intercept. */
    private static Case regression(boolean logistic, AwkwardTable table) {
        Draws draws = table.draws;
        int size = table.columns.length;
        double[] target = logistic ? table.labels() : table.target();
        boolean standard = draws.below(3) == 0;
        boolean intercept = draws.below(5) > 0;
        boolean penalised = draws.below(3) == 0;
        double limit = Math.pow(10, penalised ? -4 * draws.uniform() : 5 * draws.uniform() - 1);
        Regression problem = (logistic ? Logistic.of(table.matrix(), target) : Lasso.of(table.matrix(), target))
                .scale(standard ? Scaling.STANDARD : Scaling.NONE);
        problem = intercept ? problem : problem.withoutIntercept();
        PreciseProblem precise =
                new PreciseProblem(2 * size + 2, logistic ? PreciseProblem.Loss.SOFTPLUS : PreciseProblem.Loss.SQUARED);
        BigDecimal[] means = Arrays.stream(table.columns)
                .map(column -> intercept ? mean(column) : BigDecimal.ZERO)
                .toArray(BigDecimal[]::new);
        BigDecimal[] scales = Arrays.stream(table.columns)
                .map(column -> standard ? inverseSpread(column) : BigDecimal.ONE)
                .toArray(BigDecimal[]::new);
        BigDecimal level = intercept && !logistic ? mean(target) : BigDecimal.ZERO;
        for (int row = 0; row < table.rows; row++) {
            BigDecimal sign = BigDecimal.valueOf(logistic ? -target[row] : 1);
            BigDecimal[] entries = PreciseProblem.zeros(precise.size);
            for (int column = 0; column < size; column++) {
                entries[column] = table.row(row)[column]
                        .subtract(means[column])
                        .multiply(scales[column].multiply(sign), PreciseProblem.DIGITS);
                entries[size + column] = entries[column].negate();
            }
            entries[2 * size + 1] = intercept && logistic ? sign : BigDecimal.ZERO;
            precise.addRow(
                    entries,
                    logistic ? BigDecimal.ZERO : new BigDecimal(target[row]).subtract(level),
                    new BigDecimal(penalised ? (logistic ? 1 : 0.5) / table.rows : 1));
        }
        Arrays.fill(precise.linear, 0, 2 * size, new BigDecimal(penalised ? limit : 0));
        Arrays.fill(precise.summed, penalised ? 0 : 2 * size + 1, precise.size, false);
        precise.lower[2 * size + 1] = null;
        return new Case(penalised ? problem.lambda(limit) : problem.radius(limit), precise, result -> {
            BigDecimal[] solution = PreciseProblem.exact(result.solution().toDense());
            BigDecimal[] variables = PreciseProblem.zeros(precise.size);
            variables[2 * size] = new BigDecimal(limit);
            variables[2 * size + 1] = new BigDecimal(logistic ? Samples.number(result, "intercept") : 0);
            for (int column = 0; column < size; column++) {
                variables[solution[column].signum() > 0 ? column : size + column] = solution[column].abs();
                variables[2 * size] =
                        variables[2 * size].subtract(solution[column].abs()).max(BigDecimal.ZERO);
                variables[2 * size + 1] = variables[2 * size + 1].add(
                        logistic ? means[column].multiply(scales[column]).multiply(solution[column]) : BigDecimal.ZERO);
            }
            return variables;
        });
    }

    private static Case simplexFit(AwkwardTable table, boolean asPanel) {
        double[] target = table.target();
        PreciseProblem precise = new PreciseProblem(table.columns.length, PreciseProblem.Loss.SQUARED);
        int fitted = asPanel ? table.rows - 1 : table.rows;
        IntStream.range(0, fitted)
                .forEach(row -> precise.addRow(table.row(row), new BigDecimal(target[row]), BigDecimal.ONE));
        if (!asPanel) {
            return onSimplex(LeastSquares.of(table.matrix(), target), precise);
        }
        int cells = table.rows * (table.columns.length + 1);
        Dataset panel = Dataset.EMPTY
                .with(
                        "outcome",
                        Vectors.of(
                                cells,
                                cell -> cell < table.rows
                                        ? target[cell]
                                        : table.columns[cell / table.rows - 1][cell % table.rows]))
                .with(
                        "units",
                        IntStream.range(0, cells)
                                .mapToObj(cell -> "" + cell / table.rows)
                                .toList())
                .with(
                        "periods",
                        IntStream.range(0, cells)
                                .mapToObj(cell -> "" + cell % table.rows)
                                .toList());
        return onSimplex(Samples.create("synthetic-control", panel, "treated=0,start=" + fitted), precise);
    }

    /** Of the first eight rows, measured exactly from the first. */
    private static Case ball(AwkwardTable table) {
        PreciseProblem precise = new PreciseProblem(8, PreciseProblem.Loss.SQUARED);
        for (double[] column : table.columns) {
            BigDecimal[] offsets = IntStream.range(0, 8)
                    .mapToObj(row -> new BigDecimal(column[row]).subtract(new BigDecimal(column[0])))
                    .toArray(BigDecimal[]::new);
            precise.addRow(offsets, BigDecimal.ZERO, BigDecimal.ONE);
            Arrays.setAll(precise.linear, row -> precise.linear[row].subtract(offsets[row].pow(2)));
        }
        return onSimplex(
                Ball.of(table.matrix().transposed().select(Vectors.range(8)).transposed()), precise);
    }

    /** A Gram matrix with a little more on the diagonal, so that it is convex after its rounding too. */
    private static Case program(AwkwardTable table) {
        int size = table.columns.length;
        DenseMatrix hessian = Samples.gram(DenseMatrix.ofColumns(table.columns));
        double level = table.draws.below(3) == 0 ? Math.pow(10, table.draws.below(9)) : 0;
        double[] linear = Vectors.of(size, column -> level - Samples.dot(table.columns[column], table.signal));
        PreciseProblem precise = new PreciseProblem(size, PreciseProblem.Loss.SQUARED);
        for (int column = 0; column < size; column++) {
            hessian.column(column)[column] *= 1 + 1e-13;
            precise.quadratic[column] = PreciseProblem.exact(hessian.column(column));
            precise.linear[column] = new BigDecimal(linear[column]);
        }
        return onSimplex(QuadraticProgram.of(table.stored(hessian), linear, Simplex.unit(size)), precise);
    }

    private static Case portfolio(AwkwardTable table) {
        int size = table.columns.length;
        double greatest = table.draws.below(2) == 0 ? 1 : 0.625;
        PreciseProblem precise = new PreciseProblem(size, PreciseProblem.Loss.SQUARED);
        BigDecimal[][] deviations = Arrays.stream(table.columns)
                .map(column -> Arrays.stream(PreciseProblem.exact(column))
                        .map(mean(column)::subtract)
                        .toArray(BigDecimal[]::new))
                .toArray(BigDecimal[][]::new);
        for (int asset = 0; asset < size; asset++) {
            BigDecimal[] own = deviations[asset];
            Arrays.setAll(
                    precise.quadratic[asset],
                    other -> PreciseProblem.dot(own, deviations[other])
                            .divide(BigDecimal.valueOf((table.rows - 1) / 2.0), PreciseProblem.DIGITS));
        }
        Arrays.fill(precise.upper, new BigDecimal(greatest));
        return onSimplex(
                Samples.create(
                        "portfolio",
                        Dataset.EMPTY.with("data", table.matrix()),
                        "input=returns" + (greatest < 1 ? ",max-weight=" + greatest : "")),
                precise);
    }

    /** The solver gets each row in units of its own, which must not matter. */
    private static Case mixture(AwkwardTable table) {
        double[] units = Vectors.of(table.rows, row -> Math.scalb(1.0, -table.draws.below(700)));
        double[][] columns = Arrays.stream(table.columns)
                .map(column -> Vectors.of(
                        table.rows,
                        row -> Math.abs(column[row]) + (row % 3 == 0 || column == table.columns[0] ? 1e-3 : 0)))
                .toArray(double[][]::new);
        PreciseProblem precise = new PreciseProblem(columns.length, PreciseProblem.Loss.MINUS_LOG);
        for (int row = 0; row < table.rows; row++) {
            int own = row;
            double[] entries = Vectors.of(columns.length, column -> columns[column][own]);
            // Likelihoods of about a fifth leave an optimum near the number of rows, which is what the tolerance is
            // taken of.
            BigDecimal unit =
                    new BigDecimal(Math.scalb(0.25, -Math.getExponent(entries[Vectors.indexOfGreatest(entries)]) - 1));
            precise.addRow(
                    Arrays.stream(PreciseProblem.exact(entries))
                            .map(unit::multiply)
                            .toArray(BigDecimal[]::new),
                    BigDecimal.ZERO,
                    BigDecimal.ONE);
        }
        return onSimplex(
                Mixture.of(table.stored(DenseMatrix.ofColumns(Arrays.stream(columns)
                        .map(column -> Vectors.of(table.rows, row -> units[row] * column[row]))
                        .toArray(double[][]::new)))),
                precise);
    }

    /** The weights sum to one only to their last bits, so they are divided by their sum. */
    private static Case onSimplex(Problem problem, PreciseProblem precise) {
        return new Case(problem, precise, result -> {
            double[] weights = result.solution().toDense();
            BigDecimal[] exact = PreciseProblem.exact(weights);
            BigDecimal sum = Arrays.stream(exact).reduce(BigDecimal.ZERO, BigDecimal::add);
            Arrays.setAll(
                    exact,
                    index -> exact[index]
                            .divide(sum, PreciseProblem.DIGITS)
                            .min(Objects.requireNonNullElse(precise.upper[index], BigDecimal.ONE)));
            return exact;
        });
    }

    private static BigDecimal mean(double[] values) {
        return Arrays.stream(PreciseProblem.exact(values))
                .reduce(BigDecimal.ZERO, BigDecimal::add)
                .divide(BigDecimal.valueOf(values.length), PreciseProblem.DIGITS);
    }

    /** A constant column is left as it is. */
    private static BigDecimal inverseSpread(double[] column) {
        BigDecimal[] deviations = Arrays.stream(PreciseProblem.exact(column))
                .map(mean(column)::subtract)
                .toArray(BigDecimal[]::new);
        BigDecimal squares = PreciseProblem.dot(deviations, deviations);
        return squares.signum() == 0
                ? BigDecimal.ONE
                : BigDecimal.valueOf(column.length)
                        .divide(squares, PreciseProblem.DIGITS)
                        .sqrt(PreciseProblem.DIGITS);
    }
}
