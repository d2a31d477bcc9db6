package dev.facet.core.objective;

import dev.facet.core.set.FeasibleSet;

/**
 * A search direction from the current point, as {@code pointFactor * point + rest}. For a Frank-Wolfe or away step the
 * rest is a vertex, so an objective that knows its product with the point needs only one column more.
 */
public final class Direction {
    private final FeasibleSet set;
    private final double[] point;
    private final double[] values;
    private final double[] vertex;
    private double pointFactor;

    public Direction(FeasibleSet set, double[] point) {
        this.set = set;
        this.point = point;
        values = new double[point.length];
        vertex = new double[point.length];
    }

    /** The array in which to write any direction. */
    public double[] edit() {
        pointFactor = 0;
        return values;
    }

    /** From the point to the target. */
    public void toward(double[] target) {
        pointFactor = 0;
        for (int index = 0; index < values.length; index++) {
            values[index] = target[index] - point[index];
        }
    }

    /** From the point to a vertex for the sign 1, and away from it for -1. */
    public void alongVertex(double[] target, double sign) {
        pointFactor = -sign;
        for (int index = 0; index < values.length; index++) {
            vertex[index] = sign * target[index];
            values[index] = sign * (target[index] - point[index]);
        }
    }

    public double[] values() {
        return values;
    }

    public double pointFactor() {
        return pointFactor;
    }

    public double[] rest() {
        return pointFactor == 0 ? values : vertex;
    }

    /** Writes the feasible point after a step. A weight that the step empties becomes exactly zero. */
    public void pointAt(double step, double[] out) {
        for (int index = 0; index < values.length; index++) {
            double moved = point[index] + step * values[index];
            out[index] = values[index] != 0 && Math.abs(moved) <= 0x1p-50 * Math.abs(point[index]) ? 0 : moved;
        }
        set.repair(out);
    }
}
