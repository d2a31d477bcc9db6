package dev.facet.core.audit;

import dev.facet.core.Audit;
import dev.facet.core.Options;
import dev.facet.core.Result;
import dev.facet.core.linear.Matrix;
import dev.facet.core.set.Simplex;

/** Recomputes a mixture's likelihood. */
public final class MixtureAudit {
    private MixtureAudit() {}

    /** A factor on the likelihoods only adds a constant, so the tolerance is also held to the number of observations. */
    public static Audit of(Matrix likelihoods, Result result, Options options) {
        double[] point = Loops.point(result, likelihoods.columns());
        double[] mixed = Loops.times(likelihoods, point);
        Sums shares = new Sums(point.length);
        likelihoods.forEach((row, column, value) -> shares.add(column, -1, value / mixed[row]));
        Restraint set = Simplices.of(Simplex.unit(point.length));
        double floor = Loops.rounding(mixed.length) * mixed.length;
        double[] terms = Loops.each(mixed.length, row -> -Math.log(mixed[row]));
        return new Finding(
                        set.infeasibility(point),
                        Loops.sum(terms),
                        set.gap(point, shares.all(), fraction -> 0),
                        floor * (4 + Loops.largest(terms)),
                        floor)
                .withSizeAtMost(mixed.length)
                .judge(result, options);
    }
}
