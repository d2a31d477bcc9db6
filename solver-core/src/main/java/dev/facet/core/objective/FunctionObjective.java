package dev.facet.core.objective;

import dev.facet.core.SmoothFunction;
import dev.facet.core.kernel.Vectors;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The user's own function. A trial point is evaluated once, however often the line search asks about it. */
public final class FunctionObjective implements Objective {
    /** A remainder below this fraction of the values is lost in their rounding. */
    private static final double ROUNDING = 1e-12;

    /** The gradient's rounding, as a fraction of the curvature over the set. */
    private static final double FLOOR = 1e-13;

    /** The value has stopped falling once so many steps have not lowered it. */
    private static final int IDLE = 20;

    private final SmoothFunction function;
    private final boolean convex;
    private final double[] gradient;
    private final double[] trialPoint;
    private final double[] trialGradient;
    private @Nullable Direction direction;
    private double value;
    private double trialStep = Double.NaN;
    private double trialValue;
    private double firstScale = Double.NaN;
    private double localScale;
    private double leastScale = Double.POSITIVE_INFINITY;
    private double leastValue = Double.POSITIVE_INFINITY;
    private int idleSteps;

    public FunctionObjective(SmoothFunction function, int dimension, boolean convex) {
        this.function = function;
        this.convex = convex;
        gradient = new double[dimension];
        trialPoint = new double[dimension];
        trialGradient = new double[dimension];
    }

    @Override
    public double reset(double[] point) {
        Vectors.copy(point, trialPoint);
        evaluateTrial();
        trialStep = Double.NaN;
        return acceptTrial();
    }

    @Override
    public double[] gradient() {
        return gradient;
    }

    @Override
    public void aim(Direction newDirection) {
        direction = newDirection;
        trialStep = Double.NaN;
    }

    @Override
    public double remainder(double step) {
        double slopeChange = slopeChange(step);
        double remainder = trialValue - value - step * product(gradient);
        // Gradients still tell points apart where values cannot: use the trapezoid rule there.
        double noise = ROUNDING * Math.max(Math.abs(value), Math.min(localScale, firstScale));
        return Math.abs(remainder - step * slopeChange / 2) < noise ? step * slopeChange / 2 : remainder;
    }

    @Override
    public double slopeChange(double step) {
        tryStep(step);
        return Double.isFinite(trialValue) ? product(trialGradient) - product(gradient) : Double.POSITIVE_INFINITY;
    }

    @Override
    public double advance(double step, double[] point) {
        double curvature = Math.abs(slopeChange(step)) / (step * product(line().values()));
        double size = Math.max(Vectors.sumOfMagnitudes(point), step * Vectors.sumOfMagnitudes(line().values()));
        // A step's mean curvature says something of its end only if the function was nearly quadratic along it.
        double trapezoid = step * slopeChange(step) / 2;
        boolean representative = Math.abs(remainder(step) - trapezoid) <= Math.abs(trapezoid) / 4;
        localScale = !representative
                ? 0
                : curvature > 0 && Double.isFinite(curvature) ? curvature * size * size : localScale;
        firstScale = Double.isNaN(firstScale)
                ? Math.max(Math.abs(value - trialValue), Math.abs(step * product(gradient)))
                : firstScale;
        if (trialValue < leastValue) {
            leastValue = trialValue;
            leastScale = localScale > 0 ? Math.min(leastScale, localScale) : leastScale;
            idleSteps = 0;
        } else {
            idleSteps++;
        }
        return acceptTrial();
    }

    /**
     * The function says nothing of its terms, so its curvature stands in for them. A stiff direction's would hide all others, so it
     * is the least that was seen, and counts only once the value has stopped falling, or is zero to the square of the floor.
     */
    @Override
    public double floor(double[] point) {
        double floor = Double.isFinite(leastScale) ? FLOOR * leastScale : 0;
        return idleSteps >= IDLE || Math.abs(value) <= FLOOR * floor ? floor : 0;
    }

    @Override
    public void settle() {
        idleSteps = IDLE;
    }

    @Override
    public boolean isConvex() {
        return convex;
    }

    private Direction line() {
        return Objects.requireNonNull(direction);
    }

    private double product(double[] vector) {
        double[] values = line().values();
        double sum = 0;
        for (int index = 0; index < values.length; index++) {
            sum += vector[index] * values[index];
        }
        return sum;
    }

    private void tryStep(double step) {
        if (step != trialStep) {
            line().pointAt(step, trialPoint);
            evaluateTrial();
            trialStep = step;
        }
    }

    private double acceptTrial() {
        Vectors.copy(trialGradient, gradient);
        value = trialValue;
        return value;
    }

    private void evaluateTrial() {
        Arrays.fill(trialGradient, 0);
        try {
            trialValue = function.evaluate(trialPoint, trialGradient);
        } catch (ObjectiveFailure failure) {
            throw failure;
        } catch (RuntimeException thrown) {
            throw new ObjectiveFailure("The objective threw " + thrown + ".", thrown);
        }
        double size = Vectors.sumOfMagnitudes(trialGradient);
        if (!(trialValue > Double.NEGATIVE_INFINITY)) {
            throw new ObjectiveFailure("The objective returned " + trialValue + ".", null);
        }
        if (Double.isNaN(size) && Double.isFinite(trialValue)) {
            throw new ObjectiveFailure("The objective returned a gradient that holds NaN.", null);
        }
        trialValue = Double.isInfinite(size) ? Double.POSITIVE_INFINITY : trialValue;
    }
}
