package dev.facet.core.penalty;

import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.newton.Breakpoints;
import dev.facet.core.newton.ConjugateGradients;
import dev.facet.core.newton.CoordinateModel;
import dev.facet.core.newton.FaceSystem;
import dev.facet.core.newton.ReducedHessian;
import dev.facet.core.objective.Curvature;
import dev.facet.core.objective.MatrixPart;
import java.util.Arrays;

/** Steps of a model's non-zero variables together. While they keep their signs, the penalty is a quadratic too. */
final class FaceDescent {

    private static final int MOST_ITERATIONS = 100;

    /** What conjugate gradients need at best. */
    private static final int PRODUCTS_PER_DIGIT = 8;

    /** After this many factorisations of one model, what is left of its error is rounding. */
    private static final int MOST_FACTORISATIONS = 24;

    private final CoordinateModel model;
    private final Curvature curvature;
    private final double[] point;
    private final double[] diagonal;

    /** What the diagonal has beyond the Hessian's own. Without it, a saturated column's step would have no end. */
    private final double[] damping;

    private final Kernels kernels;
    private final int[] variables;
    private final LastFactor factors;
    private int[] support = new int[0];
    private double products;
    private int factorisations;

    /** It moves the model and the point together. The variables are the numbers that theirs have in the whole problem. */
    FaceDescent(
            CoordinateModel model,
            Curvature curvature,
            double[] point,
            double[] diagonal,
            double[] damping,
            int[] variables,
            LastFactor factors,
            Kernels kernels) {
        this.variables = variables;
        this.factors = factors;
        this.model = model;
        this.curvature = curvature;
        this.point = point;
        this.diagonal = diagonal;
        this.damping = damping;
        this.kernels = kernels;
    }

    /** Returns false once more such steps are of no use. */
    boolean descend(Penalty whole, double reduction) {
        support = Vectors.where(point.length, variable -> point[variable] != 0);
        Penalty penalty = whole.restrict(support);
        double[] origin = Vectors.gather(point, support);
        double[] slopes =
                Vectors.of(support.length, place -> model.slope(support[place]) + penalty.slope(place, origin[place]));
        Curvature face = model instanceof CoordinateModel.OnHessian || curvature.explicitWork() == 0
                ? new MatrixPart(curvature.explicit(), support, kernels)
                : curvature.restrict(support);
        int[] members = Arrays.stream(support).map(place -> variables[place]).toArray();
        double[] bends = Vectors.of(support.length, place -> diagonal[support[place]] + penalty.quadratic(place));
        double[] ridge = Vectors.of(support.length, place -> penalty.quadratic(place) + damping[support[place]]);
        double allowance = (face.explicitWork() + factors.work(members, bends)) / (face.productWork() + 1);
        if (ReducedHessian.fits(support.length, kernels)
                && products - PRODUCTS_PER_DIGIT * Math.log10(Math.min(0.1, reduction)) > allowance) {
            double[] definite = Vectors.of(ridge.length, place -> ridge[place] + 1e-14 * diagonal[support[place]]);
            factors.of(members, bends, origin, face.rowsOfEntries(), definite, kernels)
                    .ifPresent(hessian -> walk(hessian, penalty, origin, slopes));
            return ++factorisations < MOST_FACTORISATIONS;
        }
        iterate(new Ridged(face, ridge), penalty, origin, slopes, reduction);
        return true;
    }

    /** Walks toward the face's minimiser, and fixes at zero whatever blocks the way, until nothing does. */
    private void walk(ReducedHessian hessian, Penalty penalty, double[] origin, double[] slopes) {
        FaceSystem system = new FaceSystem(hessian, origin, slopes, kernels);
        double[] position = origin.clone();
        double[] target = new double[origin.length];
        for (int fixed = 0; fixed <= origin.length; fixed++) {
            kernels.checkpoint();
            system.minimiser(target);
            int blocking = advance(penalty, position, target);
            if (blocking < 0) {
                break;
            }
            system.fix(blocking, 0);
        }
        moveTo(position);
    }

    /** Moves the position as far toward the target as its signs hold, and returns the place that stopped it, or -1. */
    private static int advance(Penalty penalty, double[] position, double[] target) {
        int blocking = -1;
        double length = 1;
        for (int place = 0; place < position.length; place++) {
            if (penalty.stopsAtZero(place)
                    && position[place] * target[place] < 0
                    && position[place] / (position[place] - target[place]) < length) {
                length = position[place] / (position[place] - target[place]);
                blocking = place;
            }
        }
        for (int place = 0; place < position.length; place++) {
            double moved = position[place] + length * (target[place] - position[place]);
            position[place] = place == blocking ? 0 : penalty.keepingSign(place, position[place], moved);
        }
        return blocking;
    }

    private void iterate(Ridged face, Penalty penalty, double[] origin, double[] slopes, double reduction) {
        double[] weights =
                Vectors.of(origin.length, place -> 1 / (diagonal[support[place]] + penalty.quadratic(place)));
        ConjugateGradients solver =
                new ConjugateGradients(face, slopes, ConjugateGradients.weighing(weights, kernels), kernels);
        double[] step = solver.step();
        double[] bounded = Vectors.of(origin.length, place -> penalty.stopsAtZero(place) ? origin[place] : 0);
        products++;
        for (int round = 0; round < MOST_ITERATIONS && solver.iterate(); round++, products++) {
            if (Breakpoints.areCrowded(bounded, step, weights) || solver.reduction() < reduction / 2) {
                break;
            }
        }
        for (double length : Breakpoints.lengths(bounded, step)) {
            products++;
            double[] trial = Vectors.of(
                    step.length,
                    place -> penalty.keepingSign(place, origin[place], origin[place] + length * step[place]));
            if (face.change(slopes, Vectors.of(step.length, place -> trial[place] - origin[place])) < 0) {
                moveTo(trial);
                return;
            }
        }
    }

    private void moveTo(double[] values) {
        for (int place = 0; place < support.length && Double.isFinite(values[place]); place++) {
            model.move(support[place], values[place] - point[support[place]]);
            point[support[place]] = values[place];
        }
    }
}
