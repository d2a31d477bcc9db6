package dev.facet.core.problem;

import dev.facet.core.Arguments;
import dev.facet.core.Audit;
import dev.facet.core.BadInputException;
import dev.facet.core.Dataset;
import dev.facet.core.Layout;
import dev.facet.core.Options;
import dev.facet.core.Parameter;
import dev.facet.core.Problem;
import dev.facet.core.ProblemType;
import dev.facet.core.Result;
import dev.facet.core.audit.PortfolioAudit;
import dev.facet.core.job.Bounds;
import dev.facet.core.job.Details;
import dev.facet.core.job.Inputs;
import dev.facet.core.job.JointStatus;
import dev.facet.core.job.Symmetric;
import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.Matrix;
import dev.facet.core.newton.ReducedHessian;
import dev.facet.core.objective.QuadraticObjective;
import dev.facet.core.operator.StoredOperator;
import dev.facet.core.portfolio.Frontier;
import dev.facet.core.portfolio.Market;
import dev.facet.core.set.FeasibleSet;
import dev.facet.core.set.Simplex;
import dev.facet.core.solver.Session;
import dev.facet.core.solver.Task;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** The long-only portfolio of least variance, with optional bounds and a least expected return. */
public final class Portfolio implements Problem {
    public static final ProblemType TYPE = new ProblemType(
            "portfolio",
            "the variance of long-only weights",
            "portfolio examples/prices.csv --periods 52 --max-weight 0.4 --frontier 20",
            Layout.ASSETS,
            List.of(
                    Parameter.choice(
                            "input",
                            "prices",
                            List.of("prices", "returns", "covariance", "or-library"),
                            "What the data holds."),
                    Parameter.number(
                            "periods",
                            "1",
                            "Periods in a year, such as 252: variance and returns are multiplied by it."),
                    Bounds.LEAST,
                    Bounds.GREATEST,
                    Parameter.number(
                            "target-return", "", "The least expected return, after multiplying by the periods."),
                    Parameter.integer("frontier", "", "Also trace so many points of the efficient frontier.")),
            Optional.empty(),
            Portfolio::new);

    private static final int MOST_FRONTIER_POINTS = 10_000;

    private final Dataset data;
    private final Arguments arguments;
    private final FeasibleSet set;
    private final IntFunction<String> names;
    private final int frontierPoints;

    private Portfolio(Dataset data, Arguments arguments) {
        this.data = data;
        this.arguments = arguments;
        int assets = Inputs.nonEmpty(data, "data").columns();
        set = Bounds.apply(Simplex.unit(assets), data, arguments);
        names = Inputs.names(data, "columns", assets);
        frontierPoints = arguments.has("frontier") ? arguments.integer("frontier", 2, MOST_FRONTIER_POINTS) : 0;
    }

    @Override
    public Dataset data() {
        return data;
    }

    @Override
    public List<String> variables() {
        return IntStream.range(0, set.dimension()).mapToObj(names).toList();
    }

    @Override
    public Result solve(Session session) {
        Market market = market(session.kernels());
        Matrix hessian = hessian(market, session.kernels());
        // An estimate from complete history is a Gram matrix, so it needs no test.
        boolean complete = arguments.text("input").matches("prices|returns") && market.notes.isEmpty();
        boolean convex = complete
                || (hessian.rows() <= ReducedHessian.MOST_VARIABLES
                        && Symmetric.isCovariance(hessian, session.kernels()));
        double[] start = set.bestVertex(Vectors.of(set.dimension(), asset -> hessian.get(asset, asset)));
        Function<Kernels, Task> leastVariance = kernels ->
                new Task(QuadraticObjective.of(hessian, new double[start.length], 0, convex, kernels), set, start);
        if (frontierPoints == 0 && !arguments.has("target-return")) {
            Result result = session.minimize(leastVariance);
            return describe(market, result, convex).attachTo(result);
        }
        Frontier frontier = new Frontier(hessian, requireMeans(market), set, convex, session, leastVariance);
        Frontier.Point chosen = frontier.publish(
                arguments.has("target-return")
                        ? frontier.reachable(arguments.number("target-return"), names)
                        : Double.NEGATIVE_INFINITY);
        Details details = describe(market, chosen.result(), convex).put("multiplier", chosen.multiplier());
        List<Result> points =
                frontierPoints == 0 ? List.of() : frontier.trace(frontierPoints, chosen.result(), details);
        Result whole = JointStatus.of(chosen.result(), points, "frontier point");
        return details.attachTo(
                points.size() < frontierPoints ? session.cutShort(whole, "The frontier is not complete.") : whole);
    }

    @Override
    public Audit audit(Result result, Options options) {
        boolean targeted = arguments.has("target-return");
        return new PortfolioAudit(data, arguments.text("input"), arguments.positive("periods"))
                .of(
                        targeted ? OptionalDouble.of(arguments.number("target-return")) : OptionalDouble.empty(),
                        targeted ? Math.max(0, Details.number(result, "multiplier")) : 0,
                        set,
                        result,
                        options);
    }

    private Market market(Kernels kernels) {
        return Market.of(data, arguments.text("input"), arguments.positive("periods"), names, kernels);
    }

    private Matrix hessian(Market market, Kernels kernels) {
        return StoredOperator.of(market.covariance, kernels)
                .scaled(Vectors.filled(set.dimension(), 2), Vectors.filled(set.dimension(), 1))
                .matrix();
    }

    private static double[] requireMeans(Market market) {
        if (market.means == null) {
            throw new BadInputException(
                    "A target return or a frontier needs expected returns, and a covariance table has none. Give the means too, or prices.");
        }
        return market.means;
    }

    private Details describe(Market market, Result result, boolean convex) {
        double[] weights = result.solution().toDense();
        Details details = Details.withWeights(weights, names)
                .put("variance", result.objective())
                .put("volatility", Math.sqrt(result.objective()));
        if (market.means != null) {
            details.put("expected_return", Vectors.dot(market.means, weights));
        }
        market.notes.forEach(details::note);
        return convex
                ? details
                : details.note(
                        "The covariance is not shown to be positive semidefinite, so the variance may be a local minimum.");
    }
}
