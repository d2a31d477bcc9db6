package dev.facet.core.problem;

import dev.facet.core.Result;
import java.util.List;

/** Runs that are made of several solves. */
final class Parts {
    private Parts() {}

    /** The main result, unless it succeeded and one of the other solves did not: then the whole has that one's status. */
    static Result combine(Result main, List<Result> others, String kind) {
        for (int index = 0; main.status().isSuccess() && index < others.size(); index++) {
            Result other = others.get(index);
            if (!other.status().isSuccess()) {
                return main.withStatus(
                        other.status(),
                        "In " + kind + " " + (index + 1) + " of " + others.size() + ": " + other.message());
            }
        }
        return main;
    }
}
