package dev.facet.core.method;

import dev.facet.core.Arguments;
import dev.facet.core.Parameter;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.newton.ConjugateGradients;
import dev.facet.core.objective.CurvedObjective;
import dev.facet.core.set.Face;
import dev.facet.core.set.Simplex;
import dev.facet.core.solver.Method;
import dev.facet.core.solver.State;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * P2GP: projected gradient steps identify a face, and conjugate gradients minimise on it for as long as the iterate is
 * proportional, that is, while the variables at zero want to move little compared with the free ones.
 */
final class TwoPhase implements Method {
    static final List<Parameter> PARAMETERS = List.of(
            Parameter.number(
                    "identification-progress", "0.1", "Identification ends below this fraction of its best decrease."),
            Parameter.number(
                    "minimisation-progress",
                    "0.5",
                    "Conjugate gradients pause below this fraction of their best decrease."),
            Parameter.number("proportionality", "1", "The first bound on the chopped gradient over the free one."));

    private static final int MOST_HALVINGS = 100;
    private static final int MOST_ITERATIONS_PER_STEP = 50;

    private final State state;
    private final Simplex set;
    private final double identificationProgress;
    private final double minimisationProgress;
    private final boolean[] excluded;
    private final double[] line;
    private final double[] target;
    private final double[] scratch;
    private double proportionality;
    private double gradientStep;
    private double bestDecrease;
    private double decrease;
    private boolean faceChanged;
    private boolean minimising;
    private int[] free = new int[0];
    private @Nullable ConjugateGradients solver;

    TwoPhase(State state, Arguments arguments) {
        this.state = state;
        set = (Simplex) state.set();
        identificationProgress = arguments.fraction("identification-progress");
        minimisationProgress = arguments.fraction("minimisation-progress");
        proportionality = arguments.positive("proportionality");
        excluded = new boolean[set.dimension()];
        line = new double[excluded.length];
        target = new double[excluded.length];
        scratch = new double[excluded.length];
        gradientStep = set.budget() * set.budget() / state.gap();
    }

    @Override
    public boolean step() {
        return (minimising && minimise()) || identify();
    }

    private boolean identify() {
        solver = null;
        Arrays.fill(excluded, false);
        Arrays.fill(line, 0);
        state.kernels().addScaled(-gradientStep, state.gradient(), line);
        if (projectedSearch() == 0) {
            return false;
        }
        double[] taken = state.direction().values();
        double curvature = state.objective().slopeChange(1);
        gradientStep = curvature > 0 ? state.kernels().dot(taken, taken) / curvature : 2 * gradientStep;
        state.advance(1, "projected-gradient");
        bestDecrease = Math.max(bestDecrease, decrease);
        minimising = !faceChanged || decrease <= identificationProgress * bestDecrease;
        bestDecrease = minimising ? 0 : bestDecrease;
        return true;
    }

    private boolean minimise() {
        ConjugateGradients conjugate = solver != null ? solver : startOnFace();
        double best = 0;
        for (int round = 0; round < MOST_ITERATIONS_PER_STEP && conjugate.iterate(); round++) {
            best = Math.max(best, conjugate.lastDecrease());
            if (conjugate.lastDecrease() <= minimisationProgress * best) {
                break;
            }
        }
        Vectors.scatter(conjugate.step(), free, line);
        Arrays.fill(conjugate.step(), 0);
        double length = best > 0 ? projectedSearch() : 0;
        // The recurrence holds only while whole steps are taken on one face.
        solver = length == 1 && !faceChanged ? conjugate : null;
        boolean moved = length > 0 && state.advance(1, "conjugate-gradient");
        minimising = moved && isProportional();
        proportionality = Math.max(1, proportionality * (!minimising ? 1.1 : faceChanged ? 0.9 : 1));
        return moved;
    }

    private ConjugateGradients startOnFace() {
        for (int variable = 0; variable < excluded.length; variable++) {
            excluded[variable] = state.point()[variable] == 0;
        }
        free = Vectors.where(excluded.length, variable -> !excluded[variable]);
        return new ConjugateGradients(
                ((CurvedObjective) state.objective()).curvature(free)::multiply,
                Vectors.gather(state.gradient(), free),
                ConjugateGradients.keepingBudget(state.face(), free, Vectors.filled(free.length, 1)),
                state.kernels());
    }

    /** Aims at the first point of the projected line that descends enough, and returns its place on the line. */
    private double projectedSearch() {
        double length = 1;
        for (int halving = 0; halving < MOST_HALVINGS; halving++, length /= 2) {
            Vectors.copy(state.point(), target);
            state.kernels().addScaled(length, line, target);
            set.project(target, excluded, scratch);
            state.direction().toward(target);
            if (state.aim() && state.change(1) <= 1e-4 * state.slope()) {
                decrease = -state.change(1);
                faceChanged = false;
                for (int variable = 0; variable < target.length; variable++) {
                    faceChanged |= (target[variable] == 0) != (state.point()[variable] == 0);
                }
                return length;
            }
        }
        return 0;
    }

    private boolean isProportional() {
        Face face = state.face();
        double chopped = 0;
        double squaredFree = 0;
        for (int variable = 0; variable < excluded.length; variable++) {
            double pull = face.pull(variable);
            if (face.isInSupport(variable)) {
                squaredFree += pull * pull;
            } else {
                chopped = Math.max(chopped, pull);
            }
        }
        return chopped <= proportionality * Math.sqrt(squaredFree);
    }
}
