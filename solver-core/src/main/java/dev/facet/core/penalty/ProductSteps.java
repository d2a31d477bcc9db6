package dev.facet.core.penalty;

import dev.facet.core.kernel.Vectors;
import dev.facet.core.objective.Curvature;
import dev.facet.core.objective.LossObjective;
import java.util.Arrays;
import java.util.Optional;

/**
 * Decides for how long a lasso takes {@link OrthantStep}s and does without its Hessian. That pays in a single solve on many
 * dense columns that are little correlated. Along a path, or in the search for a budget's multiplier, the Hessian serves often.
 */
final class ProductSteps {
    /** The steps are tried where the Hessian's missing entries cost more than so many products. */
    private static final int PRODUCTS_PER_HESSIAN = 12;

    /** They end after so many products in all. */
    private static final int MOST_PRODUCTS = 150;

    /** With fewer rows than this for each variable, even independent columns are ill-conditioned. */
    private static final double ROWS_PER_VARIABLE = 1.5;

    /** A penalty below this fraction of the strongest pull is certified only by slopes more exact than these steps reach. */
    private static final double WEAKEST = 1e-3;

    private final PenalisedState state;
    private int productsLeft = MOST_PRODUCTS;

    /** Of the whole Hessian. An entry is zero until it is needed. */
    private double[] diagonal = new double[0];

    ProductSteps(PenalisedState state) {
        this.state = state;
    }

    /** The working set's values after such a step, if one is worth taking. */
    Optional<double[]> target(int[] variables) {
        if (productsLeft <= 0 || !(state.objective() instanceof LossObjective loss) || !isSingleDenseLasso(loss)) {
            return Optional.empty();
        }
        Curvature curvature = loss.curvature(variables);
        int[] places =
                Vectors.where(variables.length, place -> Arrays.binarySearch(state.unsettled(), variables[place]) >= 0);
        if (curvature.explicitWork() <= PRODUCTS_PER_HESSIAN * curvature.productWork()
                || ROWS_PER_VARIABLE * places.length > loss.predictions().length) {
            return Optional.empty();
        }
        if (state.penalty().strength() < WEAKEST * state.penalty().multiplier(loss.gradient())) {
            giveUp();
            return Optional.empty();
        }
        int[] moving = Arrays.stream(places).map(place -> variables[place]).toArray();
        Curvature face = curvature.restrict(places);
        OrthantStep step = new OrthantStep(state, moving, face, diagonal(moving, face));
        Optional<double[]> moved = step.target();
        // One more for the gradient at the step's end.
        productsLeft = moved.isPresent() ? productsLeft - step.products() - 1 : 0;
        return moved.map(values -> {
            double[] target = new double[variables.length];
            Vectors.scatter(values, places, target);
            return target;
        });
    }

    void giveUp() {
        productsLeft = 0;
    }

    private boolean isSingleDenseLasso(LossObjective loss) {
        return loss.isQuadratic() && !loss.isSparse() && !state.hasBudget() && !state.followsAnother();
    }

    private double[] diagonal(int[] variables, Curvature curvature) {
        diagonal = diagonal.length > 0 ? diagonal : new double[state.point().length];
        int[] unknown = Vectors.where(variables.length, place -> diagonal[variables[place]] == 0);
        double[] found = curvature.restrict(unknown).diagonal();
        for (int place = 0; place < unknown.length; place++) {
            diagonal[variables[unknown[place]]] = found[place];
        }
        return Vectors.gather(diagonal, variables);
    }
}
