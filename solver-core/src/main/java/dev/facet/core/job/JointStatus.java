package dev.facet.core.job;

import dev.facet.core.Result;
import java.util.List;

/** The status of a run that is made of several solves. */
public final class JointStatus {
    private JointStatus() {}

    /** The main result, unless it succeeded and one of the other solves did not: then the whole has that one's status. */
    public static Result of(Result main, List<Result> others, String kind) {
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
