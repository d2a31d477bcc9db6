package dev.facet.core.auto;

import dev.facet.core.kernel.Vectors;
import dev.facet.core.set.Face;
import dev.facet.core.solver.State;
import java.util.Arrays;

/** The support and the worst violators: as many as the support has, and at least {@value #FEWEST}. */
final class WorkingSet {
    private static final int FEWEST = 64;

    private final int[] variables;
    private final boolean complete;

    private WorkingSet(int[] variables, boolean complete) {
        this.variables = variables;
        this.complete = complete;
    }

    /** Where the Hessian is stored, copying a large part of it costs more than using it whole. */
    static WorkingSet of(State state, boolean storedHessian) {
        Face face = state.face();
        int dimension = state.point().length;
        double[] pulls = new double[dimension];
        int support = 0;
        int violators = 0;
        for (int variable = 0; variable < dimension; variable++) {
            boolean inSupport = face.isInSupport(variable);
            pulls[variable] = inSupport ? Double.POSITIVE_INFINITY : face.pull(variable);
            support += inSupport ? 1 : 0;
            violators += !inSupport && pulls[variable] > 0 ? 1 : 0;
        }
        // Variables that nearly violate often do so after the step, and each round that is saved is a pass.
        int added = (int) Math.min(Math.max(FEWEST, support * Tune.get("grow", 1)), violators + Tune.get("near", 16) + violators * Tune.get("nearf", 0.25));
        if (support + added >= (storedHessian ? dimension / 3 : dimension)) {
            return new WorkingSet(Vectors.range(dimension), true);
        }
        if (Tune.LOG) Tune.log("support " + support + " violators " + violators);
        return new WorkingSet(largest(pulls, support + added), added >= violators);
    }

    /** In rising order. */
    int[] variables() {
        return variables;
    }

    /** Whether it holds every violator. */
    boolean isComplete() {
        return complete;
    }

    /** The places of the largest values, found with a heap whose root is the least of them. Earlier places win ties. */
    static int[] largest(double[] values, int count) {
        int[] heap = Vectors.range(count);
        for (int parent = count / 2 - 1; parent >= 0; parent--) {
            sink(heap, parent, values);
        }
        double least = values[heap[0]];
        for (int place = count; place < values.length; place++) {
            if (values[place] > least) {
                heap[0] = place;
                sink(heap, 0, values);
                least = values[heap[0]];
            }
        }
        Arrays.sort(heap);
        return heap;
    }

    private static void sink(int[] heap, int top, double[] values) {
        int item = heap[top];
        int parent = top;
        for (int child = 2 * parent + 1; child < heap.length; child = 2 * parent + 1) {
            child += child + 1 < heap.length && values[heap[child + 1]] < values[heap[child]] ? 1 : 0;
            if (!(values[heap[child]] < values[item])) {
                break;
            }
            heap[parent] = heap[child];
            parent = child;
        }
        heap[parent] = item;
    }
}
