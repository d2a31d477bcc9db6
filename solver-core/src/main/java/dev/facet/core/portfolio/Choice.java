package dev.facet.core.portfolio;

import dev.facet.core.Arguments;
import dev.facet.core.BadInputException;
import dev.facet.core.Numbers;
import dev.facet.core.Result;
import dev.facet.core.job.Details;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.solver.Session;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/** The efficient portfolio that a run asks for: by its return, its volatility, its Sharpe ratio, or several of them. */
final class Choice {
    /** A variance this small beside the assets' largest is none. */
    static final double RISKLESS = 1e-12;

    final Details details = new Details();

    private final Frontier frontier;
    private final Arguments arguments;
    private final Holdings holdings;
    private final double[] means;

    /** The part of the tolerance that the variance may use, so that the figure that is asked for is within the whole. */
    private ToDoubleFunction<Frontier.Point> part = point -> 1;

    Choice(Frontier frontier, Arguments arguments, Holdings holdings, double[] means) {
        this.frontier = frontier;
        this.arguments = arguments;
        this.holdings = holdings;
        this.means = means;
    }

    /** Puts it into the trace. Empty where it is simply the safest portfolio. */
    Optional<Frontier.Point> publish(Session session) {
        Frontier.Point point = frontier.safest.isSolved() ? choose() : onlyFeasible();
        if (point.multiplier() == 0
                && point.expectedReturn() == frontier.safest.expectedReturn()
                && !arguments.has("target-volatility")
                && !arguments.flag("max-sharpe")) {
            return Optional.empty();
        }
        Result stored =
                frontier.judged(point, part.applyAsDouble(point), session).result();
        return Optional.of(point.withResult(
                stored.withStatus(point.result().status(), point.result().message())));
    }

    private Frontier.Point choose() {
        double leastReturn = leastReturn();
        double mostVariance = arguments.has("target-volatility") ? mostVariance() : Double.POSITIVE_INFINITY;
        Frontier.Point point = arguments.flag("max-sharpe")
                ? bestSharpe(leastReturn)
                : arguments.has("target-volatility") ? within(mostVariance) : frontier.safest;
        // The ratio rises and then falls along the frontier, so where a target rules out its peak, the target decides.
        if (arguments.flag("max-sharpe") && point.variance() > mostVariance) {
            point = within(mostVariance);
            if (point.isSolved() && point.expectedReturn() <= arguments.number("risk-free")) {
                throw new BadInputException("No portfolio within the target volatility beats the risk-free rate "
                        + Numbers.text(arguments.number("risk-free")) + ": the most that one earns is "
                        + Numbers.text(point.expectedReturn()) + ". Raise the target, or lower the rate.");
            }
        }
        if (point.expectedReturn() < leastReturn) {
            point = withReturn(leastReturn);
            if (point.isSolved() && point.variance() > mostVariance * (1 + 1e-9)) {
                throw new BadInputException("The targets are impossible together: a return of "
                        + Numbers.text(leastReturn) + " takes a volatility of "
                        + Numbers.text(Math.sqrt(point.variance())) + ". Lower the one, or raise the other.");
            }
        }
        return point;
    }

    /** A run that is stopped early still meets its target return. */
    private Frontier.Point onlyFeasible() {
        double leastReturn = leastReturn();
        return frontier.safest.expectedReturn() < leastReturn
                ? withReturn(leastReturn).withResult(frontier.safest.result())
                : frontier.safest;
    }

    private Frontier.Point withReturn(double target) {
        details.remove("sharpe_gap").remove("return_gap");
        part = point -> 1;
        return reach((multiplier, expectedReturn, variance) -> expectedReturn - target, true);
    }

    /** No portfolio within the variance earns more than this one by more than the gap over the multiplier. */
    private Frontier.Point within(double mostVariance) {
        details.remove("sharpe_gap");
        ToDoubleFunction<Frontier.Point> room =
                point -> Math.max(0, frontier.richest.expectedReturn() - point.expectedReturn());
        part = point -> point.multiplier() > 0
                ? Math.min(1, point.multiplier() * frontier.returnScale / 10 / point.variance())
                : 1;
        Frontier.Point point = reach((multiplier, expectedReturn, variance) -> variance - mostVariance, true);
        double bound = (point.result().gap() + Math.max(0, mostVariance - point.variance())) / point.multiplier();
        if (point.isSolved()) {
            details.put("return_gap", bound < room.applyAsDouble(point) ? bound : room.applyAsDouble(point));
        }
        return point;
    }

    /**
     * At the peak, the multiplier is twice the variance over the excess return. The volatility is convex, so no ratio is
     * higher by more than the fraction {@code gap / (2 s t)}: s is this volatility, and t the least that any gain takes.
     */
    private Frontier.Point bestSharpe(double leastReturn) {
        double rate = arguments.number("risk-free");
        if (frontier.richest.expectedReturn() <= rate) {
            throw new BadInputException("No portfolio beats the risk-free rate " + Numbers.text(rate)
                    + ": the most that the weights allow is " + terms(frontier.richest.weights(), holdings, means)
                    + ". Lower the rate, or check the periods.");
        }
        Frontier.Point even = frontier.safest.expectedReturn() >= rate ? frontier.safest : withReturn(rate);
        if (!even.isSolved()) {
            return even;
        }
        if (isRiskless(even)) {
            return beyondRiskless(leastReturn);
        }
        double least = Math.sqrt(Math.max(even.variance() - even.result().gap(), even.variance() / 2));
        part = point -> Math.min(1, least / Math.sqrt(point.variance()));
        Frontier.Point point = reach(
                (multiplier, expectedReturn, variance) -> multiplier * (expectedReturn - rate) - 2 * variance, false);
        if (point.isSolved()) {
            details.put(
                    "sharpe_gap",
                    (point.expectedReturn() - rate)
                            / point.variance()
                            * point.result().gap()
                            / (2 * least));
        }
        return point;
    }

    /** From a riskless portfolio that earns the rate, the ratio never rises along the frontier, so a target return decides. */
    private Frontier.Point beyondRiskless(double leastReturn) {
        Frontier.Point point =
                leastReturn > frontier.safest.expectedReturn() ? withReturn(leastReturn) : frontier.safest;
        if (isRiskless(point) || leastReturn <= arguments.number("risk-free")) {
            throw new BadInputException(
                    "Some portfolio earns the risk-free rate or more without any risk, so no single one has the best Sharpe ratio."
                            + " Leave out the riskless asset, give a target return above its own, or give --shrinkage ledoit-wolf"
                            + " if there are more assets than returns.");
        }
        return point;
    }

    private boolean isRiskless(Frontier.Point point) {
        return point.variance() <= RISKLESS * frontier.varianceScale;
    }

    private Frontier.Point reach(Frontier.Goal goal, boolean endsAtRichest) {
        return frontier.reach(goal, endsAtRichest, point -> frontier.judged(point, part.applyAsDouble(point)));
    }

    /** Refuses a target return that no portfolio earns. That takes no solve. */
    static void requireReachable(Arguments arguments, Holdings holdings, double[] means) {
        double[] spread = holdings.spread(means);
        double[] richest = holdings.set.bestVertex(Vectors.of(spread.length, variable -> -spread[variable]));
        double most = Vectors.dot(spread, richest);
        double target = arguments.has("target-return") ? arguments.number("target-return") : Double.NEGATIVE_INFINITY;
        if (target > most + 1e-12 * Arrays.stream(means).map(Math::abs).max().orElseThrow()) {
            throw new BadInputException("The target return " + Numbers.text(target)
                    + " is impossible: the most that the weights allow is " + terms(richest, holdings, means)
                    + (Numbers.text(target).equals(Numbers.text(most)) ? ", or in full " + most : "")
                    + ". Lower the target, or check the periods.");
        }
    }

    private double leastReturn() {
        double target = arguments.has("target-return") ? arguments.number("target-return") : Double.NEGATIVE_INFINITY;
        return Math.min(target, frontier.richest.expectedReturn());
    }

    private double mostVariance() {
        double target = arguments.positive("target-volatility");
        if (target * target
                < frontier.safest.variance() - frontier.safest.result().gap() - 1e-12 * target * target) {
            throw new BadInputException("The target volatility " + Numbers.text(target)
                    + " is impossible: the least that the weights allow is "
                    + Numbers.text(Math.sqrt(frontier.safest.variance()))
                    + ". Raise the target, or check the periods.");
        }
        return Math.max(target * target, frontier.safest.variance());
    }

    /** A portfolio's expected return, as a sum. */
    private static String terms(double[] point, Holdings holdings, double[] means) {
        double[] weights = holdings.weights(point);
        int[] held =
                Vectors.sortedBy(Vectors.where(weights.length, asset -> weights[asset] != 0), asset -> -means[asset]);
        return Arrays.stream(held)
                        .limit(5)
                        .mapToObj(asset -> Numbers.text(weights[asset]) + " x " + Numbers.text(means[asset]) + " ("
                                + holdings.assets.get(asset) + ")")
                        .collect(Collectors.joining(" + "))
                + (held.length > 5 ? " + ... = " : " = ")
                + Numbers.text(Vectors.dot(means, weights));
    }
}
