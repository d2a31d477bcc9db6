package dev.facet.core.audit;

import dev.facet.core.Audit;
import dev.facet.core.Options;
import dev.facet.core.Result;
import dev.facet.core.linear.Matrix;
import dev.facet.core.set.FeasibleSet;

/** Recomputes a portfolio's variance, and its gap among the portfolios that reach a target return. */
public final class PortfolioAudit {
    private PortfolioAudit() {}

    /** The excess is each asset's mean return less the target. */
    public static Audit of(
            Matrix hessian, double[] excess, double multiplier, FeasibleSet set, Result result, Options options) {
        double[] point = Loops.point(result, excess.length);
        Finding found = QuadraticAudit.find(
                hessian, Loops.each(point.length, asset -> -multiplier * excess[asset]), 0, set, point);
        double surplus = Loops.dot(excess, point);
        return new Finding(
                        Math.max(found.infeasibility(), surplus >= 0 ? 0 : -surplus / Loops.largest(excess)),
                        found.value() + multiplier * surplus,
                        found.gap() + multiplier * surplus,
                        found.scale(),
                        found.magnitude())
                .judge(result, options);
    }
}
