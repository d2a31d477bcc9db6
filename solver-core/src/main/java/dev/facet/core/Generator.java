package dev.facet.core;

import java.util.List;
import java.util.Map;

/** A paper's family of instances. A recipe gives the same bits on every JVM and processor. */
public interface Generator {
    List<Parameter> parameters();

    /** The most memory that generating takes. Checks the recipe, and allocates nothing. */
    long bytes(Arguments recipe);

    Dataset generate(Arguments recipe);

    /** Checks a recipe's names and fills in its defaults. */
    default Arguments recipe(Map<String, String> given) {
        return new Arguments("The generator", parameters(), given);
    }
}
