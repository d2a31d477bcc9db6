package dev.facet.core.penalty;

import dev.facet.core.kernel.Draws;
import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.newton.CoordinateModel;
import dev.facet.core.newton.ReducedHessian;
import dev.facet.core.objective.Curvature;

/**
 * Minimises a model plus a penalty. Coordinate descent finds the signs, and is all that a well-conditioned model needs.
 * Where it crawls, conjugate gradients go on along the face, until they have cost as much as factorising it would.
 */
final class ModelDescent {
    /** A sweep that leaves more of the error than this is crawling. */
    private static final double CRAWL = 0.6;

    private static final int SWEEPS_BETWEEN_FACES = 3;
    private static final int MOST_ROUNDS = 300;

    /** What the choice between a Hessian's entries and its factor's columns expects to be spent on the model. */
    private static final int USUAL_SWEEPS = 16;

    private final Kernels kernels;
    private final Draws draws;
    private final double[] point;
    private final double[] diagonal;
    private final int[] order;
    private final FaceDescent faces;
    private final CoordinateModel model;

    /** The loss is the one that is modelled. */
    ModelDescent(
            Curvature curvature,
            double[] start,
            double[] gradient,
            double loss,
            int[] variables,
            LastFactor factors,
            boolean byEntries,
            Draws draws,
            Kernels kernels) {
        this.kernels = kernels;
        this.draws = draws;
        point = start.clone();
        order = Vectors.range(point.length);
        model = CoordinateModel.of(curvature, gradient, byEntries, kernels);
        double[] own = model.diagonal();
        // A column whose rows have all but lost their weight must not promise more than the whole loss.
        diagonal = Vectors.of(
                own.length, variable -> Math.max(own[variable], gradient[variable] * gradient[variable] / (8 * loss)));
        double[] damping = Vectors.of(own.length, variable -> diagonal[variable] - own[variable]);
        faces = new FaceDescent(model, curvature, point, diagonal, damping, variables, factors, kernels);
    }

    /** Whether to form the Hessian. One that will serve later models too is worth more. */
    static boolean prefersEntries(Curvature curvature, int size, boolean lasting, Kernels kernels) {
        double sweeps = lasting ? 4 * USUAL_SWEEPS : USUAL_SWEEPS;
        return ReducedHessian.fits(size, kernels)
                && curvature.explicitWork() + sweeps * size * size <= sweeps * curvature.productWork();
    }

    /** Goes on from where it is until the slopes' errors are the given fraction of what they were. The array is its own. */
    double[] solve(Penalty penalty, double reduction) {
        double error = sweep(penalty);
        double enough = reduction * error;
        for (int round = 1, sweeps = 1; round < MOST_ROUNDS && error > enough; round++) {
            kernels.checkpoint();
            double before = error;
            error = sweep(penalty);
            if (++sweeps >= SWEEPS_BETWEEN_FACES && error > Math.max(enough, CRAWL * before)) {
                if (!faces.descend(penalty, enough / error)) {
                    break;
                }
                sweeps = 0;
            }
        }
        return point;
    }

    /** Of the point where it stands. */
    double norm(Penalty penalty) {
        return penalty.norm(point);
    }

    /** Returns the length of the moves, measured by the diagonal, so that the columns' units do not matter. */
    private double sweep(Penalty penalty) {
        double squares = 0;
        for (int variable : draws.shuffle(order)) {
            double old = point[variable];
            double bend = diagonal[variable];
            double next = bend > 0 ? penalty.minimiser(variable, bend * old - model.slope(variable), bend) : 0;
            if (next != old) {
                model.move(variable, next - old);
                point[variable] = next;
                squares += (bend + penalty.quadratic(variable)) * (next - old) * (next - old);
            }
        }
        return Math.sqrt(squares);
    }
}
