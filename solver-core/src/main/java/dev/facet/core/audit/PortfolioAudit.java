package dev.facet.core.audit;

import dev.facet.core.Arguments;
import dev.facet.core.Audit;
import dev.facet.core.Dataset;
import dev.facet.core.Numbers;
import dev.facet.core.Options;
import dev.facet.core.Result;
import dev.facet.core.Status;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;
import dev.facet.core.set.FeasibleSet;
import java.util.stream.IntStream;

/** Recomputes a portfolio's variance, its gap on the frontier, and whether it is the point of it that was asked for. */
public final class PortfolioAudit {
    /** What an entry of a covariance may have lost when it was saved. */
    private static final double SAVED_ROUNDING = 2e-12;

    private static final double AGREEMENT = 1e-8;

    private final Arguments arguments;
    private final Result result;
    private final MarketAudit market;
    private final double multiplier;

    public PortfolioAudit(Dataset data, Arguments arguments, Result result) {
        this.arguments = arguments;
        this.result = result;
        market = new MarketAudit(
                data,
                arguments.text("input"),
                arguments.positive("periods"),
                detail("repair"),
                !arguments.text("shrinkage").equals("none"));
        multiplier = Math.max(0, detail("multiplier"));
    }

    /** A set with twice as many variables holds the long parts, and then the short ones. */
    public Audit of(FeasibleSet set, Options options) {
        int size = set.dimension();
        int assets = market.means.length;
        double[] point = Loops.point(result, size);
        double[] means = Loops.each(size, variable -> market.means[variable % assets]);
        double expected = Loops.dot(means, point);
        Matrix hessian = DenseMatrix.ofColumns(IntStream.range(0, size)
                .mapToObj(column -> Loops.each(size, row -> market.hessian[column % assets][row % assets]))
                .toArray(double[][]::new));
        Finding found = QuadraticAudit.find(
                hessian,
                SAVED_ROUNDING * size,
                Loops.each(size, variable -> multiplier * (expected - means[variable])),
                set,
                market.complete,
                result);
        double noise = Loops.rounding(size)
                * multiplier
                * Loops.sum(Loops.each(size, variable -> Math.abs(point[variable] * means[variable])));
        // Weights that are nothing but rounding still have a variance.
        double dust = Math.pow(Loops.rounding(size), 2)
                * Loops.largest(Loops.each(assets, asset -> market.hessian[asset][asset]));
        // A variance that is not negative bounds its own distance from any other.
        double gap = multiplier == 0 && result.status() != Status.STATIONARY
                ? Math.min(found.gap(), Math.max(0, found.value()))
                : found.gap();
        double scale = Loops.largest(means);
        double unearned = Simplices.of(set).gap(point, Loops.each(size, variable -> -means[variable]), fraction -> 0);
        String fault = result.status().isSuccess()
                ? misplacement(expected, found.value(), unearned <= AGREEMENT * scale, scale)
                : "";
        double shortfall = arguments.has("target-return")
                ? Math.max(0, arguments.number("target-return") - expected) / (scale + Double.MIN_NORMAL)
                : 0;
        return new Finding(
                        Math.max(found.infeasibility(), shortfall),
                        found.value(),
                        gap,
                        Math.abs(found.value()),
                        found.rounding() + noise + dust,
                        found.floor() + noise + dust,
                        found.fault())
                .withFault(!fault.isEmpty(), fault)
                .judge(result, options);
    }

    /** An efficient point is the right one if nothing draws it along the frontier, or a target stops it there. */
    private String misplacement(double expected, double variance, boolean isRichest, double scale) {
        double mostVariance = arguments.has("target-volatility")
                ? Math.pow(arguments.number("target-volatility"), 2)
                : Double.POSITIVE_INFINITY;
        if (variance > mostVariance * (1 + AGREEMENT) + result.gap()) {
            return "The volatility is " + Numbers.text(Math.sqrt(variance)) + ", which is above the target.";
        }
        // Positive where less risk would be better, and negative where more return would.
        double draw = arguments.flag("max-sharpe")
                ? multiplier * (expected - arguments.number("risk-free")) / (2 * variance) - 1
                : arguments.has("target-volatility") ? -1 : multiplier > 0 ? 1 : 0;
        boolean atTargetReturn =
                arguments.has("target-return") && expected <= arguments.number("target-return") + AGREEMENT * scale;
        boolean atTop = variance >= mostVariance * (1 - AGREEMENT) || (isRichest && !arguments.flag("max-sharpe"));
        return (draw > AGREEMENT && !atTargetReturn) || (draw < -AGREEMENT && !atTop)
                ? "The portfolio is efficient, but one of " + (draw > 0 ? "less risk" : "more return")
                        + " would suit the request better."
                : "";
    }

    private double detail(String name) {
        return result.details().get(name) instanceof Number number ? number.doubleValue() : 0;
    }
}
