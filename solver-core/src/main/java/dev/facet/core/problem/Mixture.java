package dev.facet.core.problem;

import dev.facet.core.Audit;
import dev.facet.core.BadInputException;
import dev.facet.core.Dataset;
import dev.facet.core.Layout;
import dev.facet.core.Numbers;
import dev.facet.core.Options;
import dev.facet.core.Problem;
import dev.facet.core.ProblemType;
import dev.facet.core.Result;
import dev.facet.core.audit.MixtureAudit;
import dev.facet.core.job.Details;
import dev.facet.core.job.Inputs;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.Matrix;
import dev.facet.core.objective.Design;
import dev.facet.core.objective.LogLoss;
import dev.facet.core.objective.LossObjective;
import dev.facet.core.operator.StoredOperator;
import dev.facet.core.set.Simplex;
import dev.facet.core.solver.Session;
import dev.facet.core.solver.Task;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;

/** The proportions of known components that make the observations most likely. */
public final class Mixture implements Problem {
    public static final ProblemType TYPE = new ProblemType(
            "mixture",
            "-sum log (Lx)_i on the simplex",
            "mixture examples/likelihoods.csv",
            Layout.ROWS,
            List.of(),
            Optional.empty(),
            (data, arguments) -> new Mixture(data));

    /** A component explains a row that it makes this fraction as likely as the even mixture does. */
    private static final double EXPLAINED = 0.5;

    /** A start that needs more than one component in so many saves nothing. */
    private static final int COMPONENTS_PER_START = 4;

    private final Dataset data;
    private final Matrix likelihoods;
    private final IntFunction<String> names;

    private Mixture(Dataset data) {
        this.data = data;
        likelihoods = Inputs.nonEmpty(data, "data");
        names = Inputs.names(data, "columns", likelihoods.columns());
    }

    /** One observation a row, and one component a column. */
    public static Problem of(Matrix likelihoods) {
        return TYPE.create(Dataset.EMPTY.with("data", likelihoods), Map.of());
    }

    @Override
    public Dataset data() {
        return data;
    }

    @Override
    public Result solve(Session session) {
        StoredOperator columns = StoredOperator.of(likelihoods, session.kernels());
        double[] start = sparseStart(requireLikelihoods(columns));
        int rows = likelihoods.rows();
        // A factor on the likelihoods adds a constant to the objective, so the tolerance is held to the observations.
        Result result = session.minimize(kernels -> new Task(
                        new LossObjective(Design.of(columns, kernels), new LogLoss(rows), false, null, rows, kernels),
                        Simplex.unit(start.length),
                        start)
                .withRange(rows));
        return Details.withWeights(result.solution().toDense(), names)
                .put("log_likelihood", -result.objective())
                .attachTo(result);
    }

    @Override
    public Audit audit(Result result, Options options) {
        return MixtureAudit.of(likelihoods, result, options);
    }

    /** Returns each row's mean likelihood. */
    private double[] requireLikelihoods(StoredOperator columns) {
        double[] center = Simplex.unit(likelihoods.columns()).center();
        double[] least = new double[center.length];
        columns.ranges(Vectors.filled(likelihoods.rows(), 1), least, new double[center.length]);
        int column = Vectors.indexOfLeast(least);
        if (least[column] < 0) {
            throw new BadInputException("Likelihoods cannot be negative, but row "
                    + (Vectors.indexOfLeast(likelihoods.column(column)) + 1) + ", column '" + names.apply(column)
                    + "' holds " + Numbers.text(least[column]) + ". If these are logarithms, exponentiate them.");
        }
        double[] mixed = new double[likelihoods.rows()];
        columns.multiply(center, mixed);
        int row = Vectors.indexOfLeast(mixed);
        if (mixed[row] < Double.MIN_NORMAL) {
            throw new BadInputException(
                    "Row " + (row + 1) + " has no likelihood under any component, so no mixture explains it."
                            + " Leave it out, or divide each row by its largest entry.");
        }
        return mixed;
    }

    /**
     * A few components that leave no row much less likely than the even mixture does, each weighted by the rows that it
     * was taken for. From the even mixture itself, the first Newton steps would be on every component at once.
     */
    private double[] sparseStart(double[] even) {
        Simplex set = Simplex.unit(likelihoods.columns());
        double[] start = new double[likelihoods.columns()];
        boolean[] explained = new boolean[even.length];
        for (int row = 0, taken = 0; row < even.length; row++) {
            if (!explained[row]) {
                if (++taken > start.length / COMPONENTS_PER_START || !Double.isFinite(even[row])) {
                    return set.center();
                }
                int unexplained = row;
                int best = Vectors.indexOfGreatest(
                        Vectors.of(start.length, column -> likelihoods.get(unexplained, column)));
                likelihoods.select(best).forEach((other, only, value) -> {
                    start[best] += !explained[other] && value >= EXPLAINED * even[other] ? 1 : 0;
                    explained[other] |= value >= EXPLAINED * even[other];
                });
            }
        }
        set.repair(start);
        return start;
    }
}
