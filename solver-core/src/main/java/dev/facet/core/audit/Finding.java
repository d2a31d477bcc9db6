package dev.facet.core.audit;

import dev.facet.core.Audit;
import dev.facet.core.Numbers;
import dev.facet.core.Options;
import dev.facet.core.Result;
import dev.facet.core.Status;

/**
 * What an audit recomputed.
 *
 * @param scale the problem's own scale, as the solver takes it
 * @param magnitude the sum of the magnitudes of the terms in the gap, which bounds its rounding
 */
record Finding(double infeasibility, double value, double gap, double scale, double magnitude) {
    private static final double FEASIBILITY = 1e-9;
    private static final double AGREEMENT = 1e-8;
    private static final double FLOOR = 1e-12;

    /** The rounding of a long sum, as a fraction of the sum of its terms' magnitudes. */
    private static final double ROUNDING = 1e-14;

    /** The finding for two separate problems taken as one. */
    Finding plus(Finding other) {
        return new Finding(
                Math.max(infeasibility, other.infeasibility),
                value + other.value,
                gap + other.gap,
                scale + other.scale,
                magnitude + other.magnitude);
    }

    Audit judge(Result result, Options options) {
        String fault = fault(result, options);
        return new Audit(
                fault.isEmpty(),
                fault.isEmpty() ? "The point is feasible, and its objective and gap are as stored." : fault,
                infeasibility,
                value,
                gap);
    }

    private String fault(Result result, Options options) {
        double floor = FLOOR * scale;
        double rounding = ROUNDING * magnitude + FLOOR * Math.abs(value) + floor;
        double tolerance =
                Math.max(Math.max(options.tolerance() * Math.abs(value), options.absoluteTolerance()), floor);
        if (!(infeasibility <= FEASIBILITY)) {
            return "The point is not feasible: it misses by " + Numbers.brief(infeasibility) + " of the budget.";
        }
        if (!(Math.abs(value - result.objective()) <= AGREEMENT * Math.abs(value) + floor)) {
            return "The objective is " + value + ", not " + result.objective() + ".";
        }
        if (!(gap <= 1.001 * result.gap() + rounding)) {
            return "The gap is " + Numbers.brief(gap) + ", not " + Numbers.brief(result.gap()) + ".";
        }
        if ((result.status() == Status.OPTIMAL || result.status() == Status.STATIONARY) && gap > tolerance + rounding) {
            return "The status is " + result.status().label() + ", but the gap " + Numbers.brief(gap)
                    + " is above the tolerance " + Numbers.brief(tolerance) + ".";
        }
        return "";
    }
}
