package dev.facet.core;

import dev.facet.core.solver.Session;

/**
 * An application: it builds an objective and a set from its data, and reads the result back in the user's terms. Get one
 * from a class in {@code dev.facet.core.problem} or from {@link ProblemType#create}, and pass it to {@link Facet}.
 */
public interface Problem {
    /** The raw data. */
    Dataset data();

    /** Called by {@link Facet#solve}. */
    @Internal
    Result solve(Session session);

    /** Recomputes a result of this problem, which was solved under these options. */
    Audit audit(Result result, Options options);
}
