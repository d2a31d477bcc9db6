package dev.facet.core.audit;

/** One row's loss, as a function of its error or of its margin against the label. */
enum RowLoss {
    SQUARED {
        @Override
        double value(double error) {
            return error * error;
        }

        @Override
        double slope(double error) {
            return 2 * error;
        }

        @Override
        double curvature(double error) {
            return 2;
        }

        @Override
        double misfit(double error, double slope) {
            return value(slope / 2 - error);
        }
    },
    LOGISTIC {
        @Override
        double value(double margin) {
            return Math.max(0, margin) + Math.log1p(Math.exp(-Math.abs(margin)));
        }

        @Override
        double slope(double margin) {
            return 1 / (1 + Math.exp(-margin));
        }

        @Override
        double curvature(double margin) {
            return slope(margin) * slope(-margin);
        }

        /** The relative entropy of two probabilities. */
        @Override
        double misfit(double margin, double slope) {
            double change = slope - slope(margin);
            if (Math.abs(change) <= 1e-3 * curvature(margin)) {
                return change == 0 ? 0 : 0.501 * change * change / curvature(margin);
            }
            return (slope > 0 ? slope * (Math.log(slope) + value(-margin)) : 0)
                    + (slope < 1 ? (1 - slope) * (Math.log1p(-slope) + value(margin)) : 0);
        }

        @Override
        double confine(double slope) {
            return Math.max(0, Math.min(1, slope));
        }
    };

    abstract double value(double argument);

    abstract double slope(double argument);

    abstract double curvature(double argument);

    /** How far below the value at the argument the tangent of that slope passes. */
    abstract double misfit(double argument, double slope);

    /** The nearest slope that the loss has anywhere. */
    double confine(double slope) {
        return slope;
    }
}
