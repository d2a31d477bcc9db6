package dev.facet.core.panel;

import dev.facet.core.Audit;
import dev.facet.core.Numbers;
import dev.facet.core.Options;
import dev.facet.core.Result;
import dev.facet.core.job.Details;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.solver.Session;
import java.util.Optional;

/** The classic weights without predictors: those that best track the outcome before the treatment. */
public final class OutcomeFit implements Estimator {
    /** A range of effects that is narrower than this fraction of the donors' own spread is the solver's tolerance. */
    private static final double NARROW = 1e-4;

    @Override
    public Estimate estimate(Comparison comparison, Session session, boolean main) {
        Hull hull = new Hull(comparison.histories(), comparison.history());
        Result first = hull.solve(session, main);
        Optional<SameFit> others = hull.others(first);
        Result result = hull.evenest(first, others, session);
        Details details = new Details();
        others.filter(unused -> main).ifPresent(same -> describeRange(comparison, same, details));
        return new Estimate(result, comparison.differences(result.solution().toDense()), hull.isExact(result), details);
    }

    @Override
    public Audit audit(Comparison comparison, Result result, Options options) {
        return new Hull(comparison.histories(), comparison.history()).audit(result, options);
    }

    private static void describeRange(Comparison comparison, SameFit same, Details details) {
        double[] effects = Vectors.of(
                comparison.donors.length,
                place -> comparison.laterMean(comparison.actual) - comparison.laterMean(comparison.donor(place)));
        double least = same.least(effects);
        double most = -same.least(Vectors.of(effects.length, place -> -effects[place]));
        if (most - least
                > NARROW * (effects[Vectors.indexOfGreatest(effects)] - effects[Vectors.indexOfLeast(effects)])) {
            details.put("effect_range", new double[] {least, most})
                    .note(
                            "The weights are not unique: others fit the earlier periods just as well, with any mean effect from "
                                    + Numbers.brief(least) + " to " + Numbers.brief(most)
                                    + ". These are the most even of them, with the least sum of squares.");
        }
    }
}
