package dev.facet.core.solver;

import dev.facet.core.Arguments;
import dev.facet.core.InitialPoint;
import dev.facet.core.Options;
import dev.facet.core.UnusedInput;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Which of the caller's optional requests a run has acted on. Only some ways of solving can honour each, so a request counts
 * as unused until the code that honours it says otherwise.
 */
public final class OptionUse {
    /** An option that a run may have no use for. */
    public enum Request {
        START(
                "The start",
                "this run begins from points of its own",
                options -> options.start().isPresent()),
        INITIAL_POINT(
                "initial-point",
                "this run begins from a given start, or from points of its own",
                options -> options.initialPoint() != InitialPoint.DEFAULT),
        STARTS(
                "starts",
                "the problem is convex, so every start leads to the same value",
                options -> options.starts() > 1),
        GRADIENT_CHECK("gradient_check", "this way of solving has no such check", Options::gradientCheck),
        CONVEX("convex", "Facet finds out by itself whether this problem is convex", Options::convex);

        private final String label;
        private final String reason;

        @SuppressWarnings("ImmutableEnumChecker") // The tests hold no state.
        private final Predicate<Options> isMade;

        Request(String label, String reason, Predicate<Options> isMade) {
            this.label = label;
            this.reason = reason;
            this.isMade = isMade;
        }
    }

    private final Options given;
    private final Set<Request> honoured = ConcurrentHashMap.newKeySet();
    private final Set<String> methodParameters = ConcurrentHashMap.newKeySet();

    OptionUse(Options given) {
        this.given = given;
    }

    public void honour(Request request) {
        honoured.add(request);
    }

    /** A solve begins as these options say. An auxiliary solve's own start is not the caller's. */
    void honourStartOf(Options options) {
        if (options.start().isPresent() && options.start().equals(given.start())) {
            honour(Request.START);
        } else if (options.start().isEmpty() && options.initialPoint() == given.initialPoint()) {
            honour(Request.INITIAL_POINT);
        }
    }

    /** A method has been made, and has read those of its parameters that apply. */
    public void honour(Arguments ofMethod) {
        methodParameters.addAll(ofMethod.read());
    }

    public List<String> warnings() {
        return Stream.concat(
                        Stream.of(Request.values())
                                .filter(request -> request.isMade.test(given) && !honoured.contains(request))
                                .map(request -> UnusedInput.warning(request.label, request.reason)),
                        given.methodParameters().keySet().stream()
                                .filter(name -> !methodParameters.contains(name))
                                .map(name -> UnusedInput.warning(
                                        name, "it has no part in " + given.method() + " under these settings")))
                .toList();
    }
}
