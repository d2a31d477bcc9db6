package dev.facet.core.regression;

import dev.facet.core.Audit;
import dev.facet.core.BadInputException;
import dev.facet.core.InitialPoint;
import dev.facet.core.Numbers;
import dev.facet.core.Options;
import dev.facet.core.Result;
import dev.facet.core.Stage;
import dev.facet.core.StoppingRule;
import dev.facet.core.audit.Norm;
import dev.facet.core.audit.RegressionAudit;
import dev.facet.core.job.Details;
import dev.facet.core.job.JointStatus;
import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.Matrix;
import dev.facet.core.solver.Session;
import dev.facet.core.solver.Starts;
import dev.facet.core.solver.Task;
import dev.facet.core.table.Imputation;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleFunction;

/** One run of a regression: at a given budget or penalty, along a path up to it, or where cross-validation chooses. */
public final class RegressionRun {
    /** A path that ends without any penalty comes down to this fraction of the largest first. */
    private static final double LEAST_FRACTION = 1e-4;

    private final RegressionInput input;
    private final Session session;
    private final Matrix features;
    private final RowFit fit;

    public RegressionRun(RegressionInput input, Session session) {
        this.input = input;
        this.session = session;
        features = input.encoding.matrix();
        fit = new RowFit(input, features, input.weights, Optional.empty(), session.kernels());
    }

    public static Audit audit(RegressionInput input, Result result, Options options) {
        Matrix features = input.encoding.matrix();
        RegressionAudit audit = new RegressionAudit(
                input.imputes ? Imputation.fill(features, Imputation.means(features, input.weights)) : features,
                input.response,
                input.weights,
                !input.classes.isEmpty(),
                input.scale,
                input.hasIntercept);
        double[] factors = Vectors.of(features.columns(), input.penalty::factor);
        boolean positive = input.penalty.isPositive();
        return audit.of(
                input.isPenalised()
                        ? Norm.penalty(
                                factors,
                                positive,
                                input.penalty.ratio(),
                                input.lambda.orElseGet(() -> Details.number(result, "lambda")))
                        : Norm.budget(factors, positive, input.tau.orElseGet(() -> Details.number(result, "tau"))),
                input.encoding::name,
                result,
                options);
    }

    /** Coefficients in the data's own units, as coefficients of the scaled columns. */
    public static double[] scaled(RegressionInput input, double[] coefficients) {
        double[] scales = new RowFit(
                        input, input.encoding.matrix(), input.weights, Optional.empty(), Kernels.portable())
                .scaling
                .scales;
        return Vectors.of(scales.length, column -> scales[column] == 0 ? 0 : coefficients[column] / scales[column]);
    }

    public Result solve() {
        requireFittingOptions();
        session.options().start().ifPresent(start -> Starts.requireLength(start, features.columns()));
        if (input.isCrossValidated()) {
            return crossValidate();
        }
        double limit = input.lambda.orElseGet(input.tau::getAsDouble);
        if (input.pathValues > 0) {
            return followPath(limit);
        }
        Result result = solveAt(limit, new double[features.columns()]);
        return describe(row(limit, result)).attachTo(result);
    }

    /** Cross-validation's limit is among the figures of the step that the start comes from. */
    public Result resultAtStart(Map<String, Double> figures) {
        double[] start = session.options().start().orElseThrow().toDense();
        double limit = input.isCrossValidated()
                ? figures.getOrDefault(input.isPenalised() ? "lambda" : "tau", input.penalty.norm(start))
                : input.lambda.orElseGet(input.tau::getAsDouble);
        Result result = solveAt(limit, start);
        Details details = describe(row(limit, result));
        Optional.ofNullable(figures.get("held_out_loss")).ifPresent(loss -> details.put("held_out_loss", loss));
        return details.attachTo(result);
    }

    /** The limit is lambda in the penalised form, and otherwise tau. */
    private Result solveAt(double limit, double[] start) {
        return input.isOnBall()
                ? session.minimize(kernels -> fit.task(limit).from(start))
                : step(walk(input.isCrossValidated() ? start : givenStart(limit).orElse(start)), limit);
    }

    private Walk walk(double[] start) {
        return new Walk(fit, input.penalty, start, session.options().seed(), session.kernels());
    }

    private Result step(Walk walk, double limit) {
        return input.isPenalised() ? walk.penalised(limit, session) : walk.bounded(limit, session);
    }

    private Result followPath(double last) {
        int count = input.pathValues;
        // Budgets are spaced as squares, which is closest at small ones, where variables enter fastest.
        double[] limits = input.isPenalised()
                ? penalties(Math.max(2 * last, Walk.largestLambda(fit, input.penalty, session.silent())), last)
                : Vectors.of(count, place -> last * Math.pow((place + 1.0) / count, 2));
        Walk walk = walk(
                input.isOnBall()
                        ? new double[features.columns()]
                        : givenStart(last).orElseGet(() -> new double[features.columns()]));
        PathTable path = new PathTable();
        List<Result> results = new ArrayList<>();
        DoubleFunction<Result> next =
                limit -> input.isOnBall() ? stepOnBall(limit, limits, results) : step(walk, limit);
        while (results.size() < count && !session.isInterrupted()) {
            Result result = next.apply(limits[results.size()]);
            PathTable.Row row = row(limits[results.size()], result);
            path.add(row);
            results.add(result);
            session.publish(
                    result,
                    new Stage("path", results.size(), count)
                            .with("lambda", row.lambda())
                            .with("tau", row.tau()));
        }
        Result end = results.size() == count
                ? JointStatus.of(results.get(count - 1), results, "path value")
                : session.cutShort(
                        next.apply(last), "The path has " + results.size() + " of its " + count + " values.");
        return describe(row(last, end))
                .put("path", path.details(input.encoding::name, fit.scaling.scales))
                .attachTo(end);
    }

    private Result stepOnBall(double tau, double[] radii, List<Result> earlier) {
        Task task = fit.task(tau);
        int done = earlier.size();
        double[] start =
                done == 0 ? task.start() : earlier.get(done - 1).solution().toDense();
        if (done >= 2 && tau == radii[done] && !task.objective().isQuadratic()) {
            start = Walk.extrapolate(
                    earlier.get(done - 2).solution().toDense(),
                    start,
                    (tau - radii[done - 1]) / (radii[done - 1] - radii[done - 2]));
            task.set().repair(start);
        }
        return session.run(task.from(start));
    }

    private double[] penalties(double first, double last) {
        int count = input.pathValues;
        double fraction = last > 0 ? last / first : LEAST_FRACTION;
        return Vectors.of(
                count, place -> place == count - 1 ? last : first * Math.pow(fraction, place / (count - 1.0)));
    }

    private Result crossValidate() {
        Folds folds = new Folds(input, session.options().seed());
        Optional<GramFolds> grams = GramFolds.suit(input, features, folds)
                ? session.unlessInterrupted(
                        session.kernels(),
                        () -> Optional.of(new GramFolds(input, features, fit, folds, session.kernels())),
                        Optional.empty())
                : Optional.empty();
        CrossValidation validation = new CrossValidation(input, features, fit, folds, grams, session);
        if (input.givenLambdas.isPresent()) {
            validation.follow(input.givenLambdas.get(), "cross-validation");
            return choose(validation, validation.stop());
        }
        validation.explore(input.pathValues == 0 ? "cross-validation" : "range");
        if (input.pathValues > 0 && validation.stop().isEmpty()) {
            double[] lambdas = penalties(
                    validation.path.get(0).lambda(),
                    validation.path.get(validation.curve.size() - 1).lambda());
            CrossValidation finer = new CrossValidation(input, features, fit, folds, grams, session);
            finer.follow(lambdas, "cross-validation");
            return choose(finer.stop().isEmpty() ? finer : validation, finer.stop());
        }
        return choose(validation, validation.stop());
    }

    private Result choose(CrossValidation validation, Optional<Result> stop) {
        LossCurve curve = validation.curve;
        if (curve.size() == 0) {
            double limit = input.isPenalised() ? Walk.PROHIBITIVE : 0;
            Result empty = solveAt(limit, new double[features.columns()]);
            return describe(row(limit, empty))
                    .attachTo(cutShort(
                            empty,
                            stop.orElseThrow(),
                            "Cross-validation finished no step, so this is the empty model."));
        }
        int place = input.selectsWithinOneError() ? curve.withinOneError() : curve.least();
        PathTable.Row chosen = validation.polish(place);
        Result result = solveAt(
                input.isPenalised() ? chosen.lambda() : chosen.tau(),
                chosen.solution().toDense());
        Details details = describe(
                        new PathTable.Row(chosen.tau(), chosen.lambda(), result.objective(), result.solution()))
                .put("held_out_loss", curve.get(place).loss())
                .put(
                        "held_out_" + input.kind.qualityName(),
                        input.kind.quality(curve.get(place).heldOut(), input.response, input.weights))
                .put("path", validation.path.details(input.encoding::name, fit.scaling.scales))
                .put(
                        "cross_validation",
                        new Details()
                                .put("tau", validation.path.column(PathTable.Row::tau))
                                .put("lambda", validation.path.column(PathTable.Row::lambda))
                                .put("mean_loss", curve.column(LossCurve.Step::loss))
                                .put("standard_error", curve.column(LossCurve.Step::error)));
        String choice = "lambda = " + Numbers.text(chosen.lambda()) + " (tau = " + Numbers.text(chosen.tau()) + ")";
        if (stop.isPresent()) {
            return details.attachTo(cutShort(
                    result,
                    stop.get(),
                    "Cross-validation came " + curve.size() + (curve.size() == 1 ? " step" : " steps")
                            + " down its grid, to lambda = "
                            + Numbers.text(validation.path.get(curve.size() - 1).lambda())
                            + ". This is the best model so far, at " + choice + "; a better one may lie further on."));
        }
        return details.note("Cross-validation with " + validation.foldCount() + " folds chose " + choice
                        + (input.selectsWithinOneError()
                                ? ", the sparsest within one standard error of the best."
                                : "."))
                .attachTo(result);
    }

    private Result cutShort(Result result, Result stop, String missing) {
        return session.isInterrupted()
                ? session.cutShort(result, missing)
                : result.withStatus(stop.status(), "In a fold: " + stop.message() + " " + missing);
    }

    private PathTable.Row row(double limit, Result result) {
        double[] point = result.solution().toDense();
        return input.isPenalised()
                ? new PathTable.Row(input.penalty.norm(point), limit, result.objective(), result.solution())
                : new PathTable.Row(limit, fit.unit() * fit.multiplier(point), result.objective(), result.solution());
    }

    private Details describe(PathTable.Row row) {
        return ModelDetails.of(input, features, fit, row);
    }

    private void requireFittingOptions() {
        Options options = session.options();
        boolean usual = options.method().equals("auto")
                && options.methodParameters().isEmpty()
                && options.stoppingRule() != StoppingRule.PROJECTED_GRADIENT
                && options.initialPoint() != InitialPoint.RANDOM
                && options.initialPoint() != InitialPoint.RANDOM_VERTEX;
        if (!usual && !input.isOnBall()) {
            throw new BadInputException(
                    "The published methods, their parameters, the projected gradient's rule and random starts need the plain l1-ball. Leave them out,"
                            + " or give tau without l1-ratio, penalty-factors and positive.");
        }
    }

    private Optional<double[]> givenStart(double limit) {
        return session.options().start().map(start -> {
            double[] point = Starts.requireLength(start, features.columns());
            boolean feasible = (!input.penalty.isPositive() || point[Vectors.indexOfLeast(point)] >= 0)
                    && (input.isPenalised() || input.penalty.norm(point) <= (1 + 1e-8) * limit);
            if (!feasible && !session.options().projectsStart()) {
                throw new BadInputException("The start is not feasible: its least entry is "
                        + Numbers.text(point[Vectors.indexOfLeast(point)]) + ", and its norm "
                        + Numbers.text(input.penalty.norm(point)) + ". Give another, or let it be projected.");
            }
            return Vectors.of(
                    point.length, column -> input.penalty.isPositive() ? Math.max(0, point[column]) : point[column]);
        });
    }
}
