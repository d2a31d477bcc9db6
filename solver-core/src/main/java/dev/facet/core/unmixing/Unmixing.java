package dev.facet.core.unmixing;

import dev.facet.core.Audit;
import dev.facet.core.Options;
import dev.facet.core.Result;
import dev.facet.core.linear.Matrix;
import dev.facet.core.solver.Session;

/** Weighted least squares of some columns against any targets, under constraints on their weights. */
public interface Unmixing {
    /** One problem for each column of the targets. The solution holds the first target's weights, then the second's. */
    Result solve(Matrix targets, Session session);

    Audit audit(Matrix targets, Result result, Options options);
}
