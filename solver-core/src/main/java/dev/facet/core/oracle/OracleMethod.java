package dev.facet.core.oracle;

import dev.facet.core.Arguments;
import dev.facet.core.BadInputException;
import dev.facet.core.InitialPoint;
import dev.facet.core.Options;
import dev.facet.core.Result;
import dev.facet.core.SmoothFunction;
import dev.facet.core.Status;
import dev.facet.core.StoppingRule;
import dev.facet.core.job.Details;
import dev.facet.core.method.LineSearch;
import dev.facet.core.objective.FunctionObjective;
import dev.facet.core.objective.ObjectiveFailure;
import dev.facet.core.set.OracleSet;
import dev.facet.core.solver.Method;
import dev.facet.core.solver.OptionUse;
import dev.facet.core.solver.Session;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleConsumer;

/** The Frank-Wolfe methods, with the vertices of the mix kept in a list. {@code auto} is the blended one. */
public final class OracleMethod implements Method {
    private static final List<String> NAMES = List.of("auto", "fw", "afw", "pairwise", "blended-pairwise");

    private final OracleState state;
    private final ActiveVertices mix;
    private final String name;
    private final LineSearch search;

    private OracleMethod(OracleState state, String name, LineSearch search) {
        this.state = state;
        this.name = name;
        this.search = search;
        mix = state.mix;
    }

    /** The detail {@code vertices} of the result is the solution's mix. */
    public static Result solve(SmoothFunction function, OracleSet set, Session session) {
        Options options = session.options();
        requireFitting(options);
        Arguments arguments = new Arguments(options.method(), LineSearch.PARAMETERS, options.methodParameters());
        LineSearch search = LineSearch.of(arguments, "exact");
        session.use().honour(arguments);
        session.use().honour(OptionUse.Request.CONVEX);
        try {
            OracleState state = new OracleState(
                    new FunctionObjective(function, set.dimension(), options.convex()), set, session.kernels());
            Result result = session.run(state, stopping -> new OracleMethod(state, options.method(), search));
            ActiveVertices.Saved mix = result.status() == Status.NUMERICAL_ERROR ? state.bestMix() : state.mix.save();
            return new Details()
                    .put(
                            "vertices",
                            new Details()
                                    .put("weight", mix.weights())
                                    .put(
                                            "indices",
                                            mix.vertices().stream()
                                                    .map(vertex -> Arrays.stream(vertex.indices())
                                                            .boxed()
                                                            .toList())
                                                    .toList())
                                    .put(
                                            "values",
                                            mix.vertices().stream()
                                                    .map(vertex -> Arrays.stream(vertex.values())
                                                            .boxed()
                                                            .toList())
                                                    .toList()))
                    .attachTo(result);
        } catch (ObjectiveFailure failure) {
            throw new BadInputException(
                    failure.getMessage() + " It was asked for the start, with a gradient of zeros.", failure);
        }
    }

    private static void requireFitting(Options options) {
        if (!NAMES.contains(options.method())) {
            throw new BadInputException("The method " + options.method()
                    + " does not fit a set that has only an oracle. These do: " + String.join(", ", NAMES) + ".");
        }
        if (options.start().isPresent() || options.initialPoint() != InitialPoint.DEFAULT || options.starts() > 1) {
            throw new BadInputException(
                    "An oracle cannot say which points are in its set. Give a start with OracleSet.startingFrom, and not in the options.");
        }
        if (options.stoppingRule() == StoppingRule.PROJECTED_GRADIENT || options.gradientCheck()) {
            throw new BadInputException(
                    "The projected gradient's rule and the gradient check need more of a set than its oracle. Leave them out.");
        }
    }

    @Override
    public boolean step() {
        ActiveVertices.Vertex answer = state.bestVertex();
        if (name.equals("fw")) {
            return toward(answer);
        }
        double[] gradient = state.objective().gradient();
        ActiveVertices.Extremes mixed = mix.extremes(gradient);
        double here = state.kernels().dot(gradient, state.point());
        double towardGain = here - answer.dot(gradient);
        double worst = mixed.worst().dot(gradient);
        boolean moved = switch (name) {
            case "afw" -> worst - here > towardGain && mix.size() > 1 && away(mixed.worst());
            case "pairwise" -> pairwise(mixed.worst(), answer);
            default -> worst - mixed.best().dot(gradient) >= towardGain && pairwise(mixed.worst(), mixed.best());
        };
        return moved || toward(answer);
    }

    private boolean toward(ActiveVertices.Vertex vertex) {
        state.direction.alongVertex(vertex.dense(), 1);
        return take("frank-wolfe", 1, step -> {
            mix.scale(1 - step);
            mix.setWeight(vertex, vertex.weight() + step);
        });
    }

    private boolean away(ActiveVertices.Vertex vertex) {
        double longest = vertex.weight() / (1 - vertex.weight());
        state.direction.alongVertex(vertex.dense(), -1);
        return vertex.weight() < 1
                && take("away", longest, step -> {
                    mix.scale(1 + step);
                    mix.setWeight(vertex, step == longest ? 0 : vertex.weight() - step);
                });
    }

    private boolean pairwise(ActiveVertices.Vertex source, ActiveVertices.Vertex target) {
        state.direction.between(source.dense(), target.dense());
        return take("pairwise", source.weight(), step -> {
            mix.setWeight(source, source.weight() - step);
            mix.setWeight(target, target.weight() + step);
        });
    }

    private boolean take(String kind, double longest, DoubleConsumer remix) {
        double step = state.aim() ? search.step(state, longest) : 0;
        if (step > 0) {
            remix.accept(step);
            state.advance(step, kind);
        }
        return step > 0;
    }
}
