package dev.facet.core.panel;

import dev.facet.core.Audit;
import dev.facet.core.Options;
import dev.facet.core.Result;
import dev.facet.core.job.Details;
import dev.facet.core.solver.Session;
import java.util.Optional;

/** The classic weights without predictors: those that best track the outcome before the treatment. */
public final class OutcomeFit implements Estimator {
    @Override
    public Estimate estimate(Comparison comparison, Session session, boolean main) {
        Hull hull = new Hull(comparison.histories(), comparison.history());
        Result first = hull.solve(session, main);
        Optional<SameFit> others = hull.others(first, session);
        Result result = hull.evenest(first, others, session);
        Details details = new Details();
        others.filter(unused -> main).ifPresent(same -> EffectRange.describe(comparison, same, details));
        return new Estimate(result, comparison.differences(result.solution().toDense()), hull.isExact(result), details);
    }

    @Override
    public Audit audit(Comparison comparison, Result result, Options options) {
        return new Hull(comparison.histories(), comparison.history()).audit(result, options);
    }
}
