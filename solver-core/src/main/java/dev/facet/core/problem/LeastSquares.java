package dev.facet.core.problem;

import dev.facet.core.Arguments;
import dev.facet.core.Audit;
import dev.facet.core.BadInputException;
import dev.facet.core.Dataset;
import dev.facet.core.Layout;
import dev.facet.core.Options;
import dev.facet.core.Problem;
import dev.facet.core.ProblemType;
import dev.facet.core.Result;
import dev.facet.core.job.Bounds;
import dev.facet.core.job.Details;
import dev.facet.core.job.Inputs;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;
import dev.facet.core.set.FeasibleSet;
import dev.facet.core.set.Simplex;
import dev.facet.core.solver.Session;
import dev.facet.core.unmixing.ManyTargets;
import dev.facet.core.unmixing.SimplexFit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** The mixture of the columns that comes nearest to a target, or to each of many. */
public final class LeastSquares implements Problem {
    public static final ProblemType TYPE = new ProblemType(
            "least-squares",
            "|Ax - b|^2 on the simplex, for one target or many",
            "least-squares examples/minerals.csv --targets examples/pixels.csv",
            Layout.SUPERVISED,
            List.of(Bounds.TOTAL, Bounds.LEAST, Bounds.GREATEST),
            Optional.empty(),
            LeastSquares::new);

    private final Dataset data;
    private final Matrix targets;
    private final SimplexFit fit;
    private final IntFunction<String> names;
    private final IntFunction<String> targetNames;

    private LeastSquares(Dataset data, Arguments arguments) {
        this.data = data;
        Matrix features = Inputs.nonEmpty(data, "features");
        targets = Inputs.nonEmpty(data, "target");
        if (targets.rows() != features.rows()) {
            throw new BadInputException("The lengths differ: the data has " + features.rows() + " rows, and the target "
                    + targets.rows() + ".");
        }
        if ((long) targets.columns() * features.columns() > Integer.MAX_VALUE / 2) {
            throw new BadInputException(targets.columns() + " targets of " + features.columns()
                    + " weights are too many for one run; split them.");
        }
        FeasibleSet set = Bounds.apply(Simplex.of(features.columns(), arguments.positive("total")), data, arguments);
        fit = new SimplexFit(features, Inputs.sampleWeights(data, features.rows()), set);
        names = Inputs.names(data, "columns", features.columns());
        targetNames = Inputs.names(data, "targets", targets.columns());
    }

    public static Problem of(Matrix features, double[] target) {
        return of(features, DenseMatrix.ofColumns(target));
    }

    /** One problem for each column of the targets. The solution holds the first target's weights, then the second's. */
    public static Problem of(Matrix features, Matrix targets) {
        return TYPE.create(Dataset.EMPTY.with("features", features).with("target", targets), Map.of());
    }

    @Override
    public Dataset data() {
        return data;
    }

    @Override
    public List<String> variables() {
        return IntStream.range(0, fit.size()).mapToObj(names).toList();
    }

    @Override
    public Result solve(Session session) {
        if (targets.columns() == 1) {
            Result result = session.minimize(kernels -> fit.task(targets.column(0), kernels));
            return Details.withWeights(result.solution().toDense(), names).attachTo(result);
        }
        ManyTargets many = new ManyTargets(fit, targets, session);
        Result result = many.solve();
        return Details.withWeights(many.meanWeights(), names)
                .put("columns", IntStream.range(0, fit.size()).mapToObj(names).toList())
                .put(
                        "targets",
                        IntStream.range(0, targets.columns())
                                .mapToObj(targetNames)
                                .toList())
                .note("The weights shown are the means over " + targets.columns() + " targets.")
                .attachTo(result);
    }

    @Override
    public Audit audit(Result result, Options options) {
        return fit.audit(targets, result, options);
    }
}
