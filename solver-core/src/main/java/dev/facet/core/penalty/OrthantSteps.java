package dev.facet.core.penalty;

import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.newton.ConjugateGradients;
import dev.facet.core.objective.Curvature;
import dev.facet.core.objective.FactoredCurvature;
import java.util.Optional;

final class OrthantSteps {
    static final double RED = Double.parseDouble(System.getProperty("red", "0.4"));
    static final double FROM = Double.parseDouble(System.getProperty("from", "8"));
    static final int MOST = Integer.getInteger("most", 10);
    static final int ALL = Integer.getInteger("all", 100);
    static final boolean LOG = Boolean.getBoolean("log");
    private final Kernels kernels;
    private final double[] diagonal;
    private boolean abandoned;
    private int products;
    double top;
    static final double TOP = Double.parseDouble(System.getProperty("top", "8"));
    static final double FULL = Double.parseDouble(System.getProperty("full", "0.67"));

    OrthantSteps(int dimension, Kernels kernels) {
        this.kernels = kernels;
        diagonal = new double[dimension];
    }

    boolean pay(Curvature curvature) {
        return !abandoned
                && curvature instanceof FactoredCurvature factored
                && !factored.factor().isSparse()
                && curvature.explicitWork() > FROM * curvature.productWork();
    }

    Optional<double[]> target(
            Curvature whole, int[] variables, double[] start, double[] gradient, Penalty wholePenalty) {
        int[] places = Vectors.where(
                start.length, p -> start[p] != 0 || wholePenalty.pull(gradient[p]) > wholePenalty.linear(p));
        if (places.length > FULL * ((FactoredCurvature) whole).factor().rowFactors().length) {
            abandoned = true;
            return Optional.empty();
        }
        Curvature face = whole.restrict(places);
        Penalty penalty = wholePenalty.restrict(places);
        double[] origin = Vectors.gather(start, places);
        double[] signs = Vectors.of(places.length, p -> Math.signum(origin[p] != 0 ? origin[p] : -gradient[places[p]]));
        double[] slopes = Vectors.of(
                places.length,
                p -> gradient[places[p]] + signs[p] * penalty.linear(p) + penalty.quadratic(p) * origin[p]);
        int[] unknown = Vectors.where(places.length, p -> diagonal[variables[places[p]]] == 0);
        double[] found = face.restrict(unknown).diagonal();
        for (int i = 0; i < unknown.length; i++) diagonal[variables[places[unknown[i]]]] = found[i];
        double[] weights = Vectors.of(places.length, p -> 1 / (diagonal[variables[places[p]]] + penalty.quadratic(p)));
        ConjugateGradients solver = new ConjugateGradients(
                (v, out) -> {
                    face.multiply(v, out);
                    for (int p = 0; p < out.length; p++) out[p] += penalty.quadratic(p) * v[p];
                    double q = 0;
                    for (int p = 0; p < out.length; p++) q += out[p] * out[p] * weights[p];
                    top = Math.max(top, q / kernels.dot(v, out));
                },
                slopes,
                (r, out) -> kernels.lanes().weigh(r, 0, 1, weights, 0, out.length, out),
                kernels);
        double[] step = solver.step();
        int entering = places.length - Vectors.countNonZeros(origin);
        int it = 0;
        int cross = 0;
        while (solver.iterate()) {
            it++;
            if (top > TOP) {
                abandoned = true;
                if (LOG) System.out.printf("[top %.1f at %d]", top, it);
                return Optional.empty();
            }
            cross = Vectors.where(step.length, p -> (origin[p] + step[p]) * signs[p] < 0 && penalty.stopsAtZero(p))
                    .length;
            if (solver.reduction() < RED && (entering + cross > 0 || solver.reduction() < 0.01)) break;
            if (it >= MOST * Math.max(1, Math.log(solver.reduction()) / Math.log(RED))) {
                abandoned = true;
                break;
            }
        }
        products += it + 1;
        abandoned |= products > ALL;
        double[] target = start.clone();
        double slope = 0;
        for (int p = 0; p < places.length; p++) {
            double to = origin[p] + step[p];
            target[places[p]] = to * signs[p] > 0 || !penalty.stopsAtZero(p) ? to : 0;
            slope += slopes[p] * (target[places[p]] - origin[p]);
        }
        if (LOG)
            System.out.printf("[%d +%d -%d %d%s %.0f]", places.length, entering, cross, it, abandoned ? "!" : "", top);
        abandoned |= !(slope < 0);
        return slope < 0 ? Optional.of(target) : Optional.empty();
    }
}
