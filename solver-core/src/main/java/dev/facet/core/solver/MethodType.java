package dev.facet.core.solver;

import dev.facet.core.Arguments;
import dev.facet.core.MethodInfo;
import java.util.function.Predicate;

/**
 * A method's entry in the catalogue.
 *
 * @param info how it is listed
 * @param needs what it needs of a problem, to follow the words "it needs"
 * @param fits whether it can solve a task
 * @param factory binds it to a state
 */
public record MethodType(MethodInfo info, String needs, Predicate<Task> fits, Factory factory) {
    /** Makes the method once the objective stands at the start. */
    @FunctionalInterface
    public interface Factory {
        Method create(State state, Arguments arguments, Stopping stopping);
    }
}
