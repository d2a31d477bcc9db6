package dev.facet.core.newton;

import java.util.Arrays;
import java.util.stream.DoubleStream;

/** The lengths to try along a step whose variables stop at zero. */
public final class Breakpoints {
    /** Conjugate gradients stop once this fraction of the signs would change. */
    private static final double SIGN_CHANGES = 0.02;

    private Breakpoints() {}

    /**
     * The whole step, and then those at which all, a quarter, a sixteenth and so on of the sign changes have just come
     * about. The last is the first change, up to which a step of conjugate gradients descends even on a singular face.
     */
    public static double[] lengths(double[] origin, double[] step) {
        double[] changes = new double[step.length];
        int all = 0;
        for (int place = 0; place < step.length; place++) {
            changes[all] = -origin[place] / step[place];
            all += changes[all] > 0 && changes[all] < 1 ? 1 : 0;
        }
        Arrays.sort(changes, 0, all);
        DoubleStream.Builder lengths = DoubleStream.builder().add(1);
        for (int count = all; count > 0; count = count == 1 ? 0 : Math.max(1, count / 4)) {
            // A little further, so that the rounding leaves nothing of the last variable.
            lengths.add(changes[count - 1] * (1 + 1e-12));
        }
        return lengths.build().toArray();
    }

    /**
     * Whether conjugate gradients should stop: too many signs would change, or one by so much that the step must be
     * running off along a direction without curvature.
     */
    public static boolean areCrowded(double[] origin, double[] step, double[] weights) {
        int changes = 0;
        double stepSquares = 0;
        double originSquares = 0;
        for (int place = 0; place < step.length; place++) {
            changes += (origin[place] + step[place]) * origin[place] < 0 ? 1 : 0;
            stepSquares += step[place] * step[place] / weights[place];
            originSquares += origin[place] * origin[place] / weights[place];
        }
        return changes > SIGN_CHANGES * step.length || (changes > 0 && stepSquares > originSquares);
    }
}
