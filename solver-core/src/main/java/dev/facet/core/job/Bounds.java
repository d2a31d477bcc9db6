package dev.facet.core.job;

import dev.facet.core.Arguments;
import dev.facet.core.Dataset;
import dev.facet.core.Parameter;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.set.FeasibleSet;
import dev.facet.core.set.Simplex;

/** Bounds on single weights, for the problems on a simplex that take them. */
public final class Bounds {
    public static final Parameter LEAST = Parameter.number("min-weight", "", "The least that any weight may be.");
    public static final Parameter GREATEST = Parameter.number("max-weight", "", "The most that any weight may be.");

    private Bounds() {}

    /** The simplex with the bounds of the arguments and of the data, if there are any. */
    public static FeasibleSet apply(Simplex simplex, Dataset data, Arguments arguments) {
        if (!areGiven(data, arguments)) {
            return simplex;
        }
        int size = simplex.dimension();
        double least = arguments.has(LEAST.name()) ? arguments.number(LEAST.name()) : Double.NEGATIVE_INFINITY;
        double greatest = arguments.has(GREATEST.name()) ? arguments.number(GREATEST.name()) : Double.POSITIVE_INFINITY;
        double[] lower = Inputs.vectorOr(arguments.has(LEAST.name()) ? least : 0, data, "lower", size, "variables");
        double[] upper = Inputs.vectorOr(greatest, data, "upper", size, "variables");
        return simplex.withBounds(
                Vectors.of(size, index -> Math.max(least, lower[index])),
                Vectors.of(size, index -> Math.min(greatest, upper[index])));
    }

    public static boolean areGiven(Dataset data, Arguments arguments) {
        return arguments.has(LEAST.name())
                || arguments.has(GREATEST.name())
                || data.matrices().containsKey("lower")
                || data.matrices().containsKey("upper");
    }
}
