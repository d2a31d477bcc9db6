package dev.facet.core.regression;

import dev.facet.core.job.Details;
import dev.facet.core.kernel.Kernels;
import dev.facet.core.penalty.Lockstep;
import dev.facet.core.solver.Session;
import dev.facet.core.table.ColumnScaling;
import java.util.List;
import java.util.Optional;

/** A regression's rows, wherever they are. Paths, cross-validation and the result's details know no more of them than this. */
public interface Rows {
    /** The number of those that have weight. */
    long count();

    double weight();

    /** The negative and the positive class; empty where the target is a number. */
    List<String> classes();

    /** The fit to all of them. */
    Fit whole();

    /** The scaling of that fit. */
    ColumnScaling scaling();

    /** Each scaled column's weighted sum of squares. */
    double[] squares();

    /** The constant of a point of that fit, in the data's own units. */
    double intercept(double[] point);

    /** How such a point does on all rows. */
    Fit.Score fitted(double[] point);

    /** R squared, or the accuracy. */
    double quality(Fit.Score score);

    /** What else a model needs in order to read rows as these were read. */
    default Details reading(double[] point) {
        return new Details();
    }

    /** A warning, if unpenalised columns are found to separate some rows by their class. */
    default Optional<String> separation() {
        return Optional.empty();
    }

    Splits split(Session session);

    /** The rows in folds. */
    interface Splits {
        /** So many fits share their passes over the data. */
        int TOGETHER = 12;

        int count();

        /** How many are solved at a time. */
        default int together() {
            return TOGETHER;
        }

        /** The fit without a fold. One past the last leaves out none. */
        Fit without(int fold, Kernels kernels);

        /** Fits that need no rows, where there are such. */
        Optional<GramFolds> grams();

        /** Whether there is room to keep a fold's fit from one step to the next. */
        boolean keeps(int fold);

        Lockstep.Passes passes();
    }
}
