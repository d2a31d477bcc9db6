package dev.facet.core.audit;

import dev.facet.core.Audit;
import dev.facet.core.Options;
import dev.facet.core.Result;
import dev.facet.core.linear.Matrix;
import dev.facet.core.set.Simplex;
import java.util.Arrays;

/** Recomputes a mixture's likelihood. */
public final class MixtureAudit {
    private MixtureAudit() {}

    public static Audit of(Matrix likelihoods, Result result, Options options) {
        double[] point = Loops.point(result, likelihoods.columns());
        double[] mixed = Loops.times(likelihoods, point);
        double[] gradient = Loops.transposedTimes(likelihoods, Loops.each(mixed.length, row -> -1 / mixed[row]));
        Simplex set = Simplex.unit(point.length);
        return new Finding(
                        set.infeasibility(point),
                        -Arrays.stream(mixed).map(Math::log).sum(),
                        set.gap(point, gradient),
                        mixed.length,
                        mixed.length)
                .judge(result, options);
    }
}
