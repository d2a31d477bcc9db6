package dev.facet.core.problem;

import dev.facet.core.Arguments;
import dev.facet.core.Audit;
import dev.facet.core.Dataset;
import dev.facet.core.Numbers;
import dev.facet.core.Options;
import dev.facet.core.Parameter;
import dev.facet.core.Problem;
import dev.facet.core.Result;
import dev.facet.core.audit.RegressionAudit;
import dev.facet.core.job.Details;
import dev.facet.core.job.Inputs;
import dev.facet.core.job.JointStatus;
import dev.facet.core.kernel.Kernels;
import dev.facet.core.linear.Matrix;
import dev.facet.core.regression.BinaryTarget;
import dev.facet.core.regression.CrossValidation;
import dev.facet.core.regression.RegressionFit;
import dev.facet.core.regression.RegressionPath;
import dev.facet.core.regression.TargetKind;
import dev.facet.core.set.L1Ball;
import dev.facet.core.solver.Session;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;

/** A {@link Lasso} or {@link Logistic} problem. Immutable: each setting returns a copy. */
public final class Regression implements Problem {
    static final List<Parameter> PARAMETERS = List.of(
            Parameter.number(
                    "tau",
                    "",
                    "The bound on the sum of the scaled coefficients' magnitudes. Without it, cross-validation chooses."),
            Parameter.flag("no-intercept", "Fit no intercept. An intercept is outside the budget."),
            Parameter.choice(
                    "scale",
                    "none",
                    Arrays.stream(Scaling.values()).map(Scaling::label).toList(),
                    "How the columns are scaled before tau applies. Weights are reported in the data's own units."),
            Parameter.integer(
                    "path", "", "Solve for so many values up to tau, each from the last. Cross-validation uses 50."),
            Parameter.integer("folds", "5", "The number of folds in cross-validation."));

    private static final int MOST_PATH_VALUES = 10_000;
    private static final int USUAL_PATH_VALUES = 50;

    private final TargetKind kind;
    private final Dataset data;
    private final Arguments arguments;
    private final Matrix features;
    private final double[] target;
    private final double[] response;
    private final double[] weights;
    private final IntFunction<String> names;
    private final int pathValues;

    Regression(TargetKind kind, Dataset data, Arguments arguments) {
        this.kind = kind;
        this.data = data;
        this.arguments = arguments;
        features = Inputs.nonEmpty(data, "features");
        target = Inputs.vector(data, "target", features.rows(), "rows of data");
        weights = Inputs.sampleWeights(data, features.rows());
        response = kind.response(target, weights);
        names = Inputs.names(data, "columns", features.columns());
        pathValues = arguments.has("path") ? arguments.integer("path", 2, MOST_PATH_VALUES) : 0;
        if (arguments.has("tau")) {
            L1Ball.requireRadius(arguments.number("tau"));
        }
    }

    static Regression of(TargetKind kind, Matrix features, double[] target) {
        return new Regression(
                kind,
                Dataset.EMPTY.with("features", features).with("target", target),
                new Arguments("regression", PARAMETERS, Map.of()));
    }

    public Regression radius(double tau) {
        return with("tau", Double.toString(tau));
    }

    public Regression withoutIntercept() {
        return with("no-intercept", "true");
    }

    public Regression scale(Scaling scaling) {
        return with("scale", scaling.label());
    }

    /** Also solves for so many radii up to the given one, and reports them in the detail {@code path}. */
    public Regression path(int values) {
        return with("path", Integer.toString(values));
    }

    /** The folds of the cross-validation that chooses the radius where none is given. */
    public Regression folds(int count) {
        return with("folds", Integer.toString(count));
    }

    public Regression sampleWeights(double[] rowWeights) {
        return new Regression(kind, data.with("sample_weights", rowWeights), arguments);
    }

    public Regression columnNames(List<String> columns) {
        return new Regression(kind, data.with("columns", columns), arguments);
    }

    @Override
    public Dataset data() {
        return data;
    }

    @Override
    public Result solve(Session session) {
        RegressionFit fit = fit(weights, session.kernels());
        if (!arguments.has("tau")) {
            return crossValidate(session, fit);
        }
        double tau = arguments.number("tau");
        if (pathValues == 0) {
            Result result = session.minimize(kernels -> fit.task(tau));
            return describe(fit, tau, result).attachTo(result);
        }
        RegressionPath path = new RegressionPath(fit, session, RegressionPath.grid(tau, pathValues), radius -> {});
        return describe(fit, tau, path.end()).put("path", path.details(names)).attachTo(path.end());
    }

    @Override
    public Audit audit(Result result, Options options) {
        double tau = arguments.has("tau") ? arguments.number("tau") : Details.number(result, "tau");
        return new RegressionAudit(features, response, weights, kind instanceof BinaryTarget, arguments)
                .of(tau, Details.number(result, "intercept"), result, options);
    }

    private Result crossValidate(Session session, RegressionFit fit) {
        CrossValidation validation = new CrossValidation(
                kind,
                response,
                weights,
                arguments.integer("folds", 2, MOST_PATH_VALUES),
                session.options().seed());
        Session silent = session.silent();
        double[] radii = RegressionPath.grid(
                RegressionPath.widestUseful(fit, silent), pathValues == 0 ? USUAL_PATH_VALUES : pathValues);
        RegressionPath path = new RegressionPath(fit, silent, radii, radius -> {});
        CrossValidation.Curve curve = validation.run(silent, this::fit, radii);
        double tau = radii[curve.best()];
        Result result = session.minimize(kernels -> fit.task(tau));
        return describe(fit, tau, result)
                .put("path", path.details(names))
                .put("cross_validation", curve.details())
                .note("Cross-validation with " + arguments.text("folds") + " folds chose tau = " + Numbers.text(tau)
                        + ".")
                .attachTo(JointStatus.of(result, curve.ends(), "fold"));
    }

    private RegressionFit fit(double[] rowWeights, Kernels kernels) {
        return new RegressionFit(
                kind,
                features,
                response,
                rowWeights,
                arguments.text("scale"),
                !arguments.flag("no-intercept"),
                kernels);
    }

    private Details describe(RegressionFit fit, double tau, Result result) {
        double[] point = result.solution().toDense();
        Details details = Details.withWeights(fit.coefficients(point), names)
                .put("intercept", fit.intercept(point))
                .put("tau", tau)
                .put("multiplier", fit.multiplier(point));
        kind.describe(data, target, details);
        return details;
    }

    private Regression with(String name, String value) {
        Map<String, String> values = new TreeMap<>(arguments.all());
        values.put(name, value);
        return new Regression(kind, data, new Arguments("regression", PARAMETERS, values));
    }
}
