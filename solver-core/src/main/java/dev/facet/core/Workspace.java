package dev.facet.core;

import dev.facet.core.kernel.Kernels;
import dev.facet.core.linear.Matrix;
import dev.facet.core.linear.SparseMatrix;
import dev.facet.core.newton.ReducedHessian;
import dev.facet.core.objective.HessianColumns;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The memory that a run takes beside its data, estimated from its shapes and options. Some of it is a matter of choice: fewer
 * solves can be alive at once, and a Hessian that has no room can be used through products with the data.
 *
 * @param fixed the bytes that no way of solving does without
 * @param solves how many solves are alive at once, such as folds or placebos
 * @param perSolve the bytes of each, beside its Hessians
 * @param order the most variables whose Hessian a solve forms
 * @param height the length of the dense columns that a solve may copy for those variables
 * @param remedy what would make the run take less, to follow the word "or"; it may be empty
 */
@Internal
public record Workspace(double fixed, int solves, double perSolve, int order, int height, String remedy) {
    /** A solve keeps some dozens of vectors as long as its variables or rows, and its result names each weight. */
    private static final int BYTES_PER_DIMENSION = 256;

    /** Tiles and buffers, whatever the size. */
    private static final double BASE_BYTES = 4 << 20;

    /** The Gram matrix, its successor while that is formed, the factor and the factor's successor. */
    private static final int HESSIANS = 4;

    /** Hessians of up to this order are always formed. */
    private static final int LEAST_ORDER = 512;

    private static final double MOST_COPIES = 4;

    private static final double MEGABYTE = 1 << 20;

    /** One solve with so many rows and variables, whose support is at most of the given size. */
    public static Workspace ofSolve(long rows, long variables, long support) {
        // A working set is the support, and as many again.
        long order = Math.min(Math.min(variables, 2 * support + LEAST_ORDER / 4), ReducedHessian.MOST_VARIABLES);
        return new Workspace(BASE_BYTES, 1, (double) BYTES_PER_DIMENSION * (rows + variables), (int) order, 0, "");
    }

    /** One solve on the columns of a matrix. Sparse ones are copied as they are picked, weighted and turned into rows. */
    public static Workspace ofColumns(Matrix columns) {
        return ofSolve(columns.rows(), columns.columns(), columns.rows()).copying(columns);
    }

    /** The bytes of a dense matrix. */
    public static double dense(double rows, double columns) {
        return Double.BYTES * rows * columns;
    }

    public Workspace copying(Matrix columns) {
        return columns instanceof SparseMatrix ? plusEach(3.0 * columns.bytes()) : copyingColumnsOf(columns.rows());
    }

    public Workspace copyingColumnsOf(int length) {
        return new Workspace(fixed, solves, perSolve, order, length, remedy);
    }

    public Workspace plus(double bytes) {
        return new Workspace(fixed + bytes, solves, perSolve, order, height, remedy);
    }

    public Workspace plusEach(double bytes) {
        return new Workspace(fixed, solves, perSolve + bytes, order, height, remedy);
    }

    public Workspace times(int count) {
        return new Workspace(fixed, Math.max(1, count), perSolve, order, height, remedy);
    }

    /** For so many independent solves, of which each thread takes one at a time. */
    public Workspace onThreads(int count, Options options) {
        return times(Math.min(count, Kernels.threads(options.threads())));
    }

    /** For a method that forms the Hessian of all variables, and can do with no less. */
    public Workspace under(Options options, int variables) {
        return options.method().equals("ipm")
                ? plusEach(HESSIANS * dense(variables, Math.min(variables, ReducedHessian.MOST_VARIABLES)))
                : options.method().equals("auto") ? this : plusEach(HessianColumns.mostBytes(variables));
    }

    public Workspace withRemedy(String text) {
        return new Workspace(fixed, solves, perSolve, order, height, text);
    }

    /** The most that the run takes if nothing restrains it. */
    public double peak() {
        return fixed + solves * each(order);
    }

    /** What the leanest way takes. */
    public double least() {
        return fixed + each(Math.min(order, LEAST_ORDER));
    }

    /** The way that comes nearest to this one within so many bytes. Large Hessians are given up before any solves are. */
    public Workspace within(double bytes) {
        if (peak() <= bytes) {
            return this;
        }
        int least = Math.min(order, LEAST_ORDER);
        int fewer = (int) Math.max(1, Math.min(solves, (bytes - fixed) / each(least)));
        int smaller = IntStream.rangeClosed(least, order)
                .takeWhile(size -> fixed + fewer * each(size) <= bytes)
                .max()
                .orElse(least);
        return new Workspace(fixed, fewer, perSolve, smaller, height, remedy);
    }

    /**
     * Why the run cannot fit into so many bytes with its data. Copies of the data and a solve's vectors are estimated at their
     * worst, and may never be made, so they alone refuse no run.
     *
     * @param raising how to get more memory
     */
    public Optional<String> shortfall(long dataBytes, long limit, String raising) {
        return dataBytes + fixed - MOST_COPIES * dataBytes <= limit
                ? Optional.empty()
                : Optional.of("Solving this takes about " + (long) Math.ceil((dataBytes + least()) / MEGABYTE)
                        + " MB, and there are " + (long) (limit / MEGABYTE) + " MB. " + raising
                        + (remedy.isEmpty() ? "" : ", or " + remedy) + ".");
    }

    /** A few columns are multiplied where they lie. */
    private double each(int variables) {
        return perSolve
                + HESSIANS * dense(variables, variables)
                + (variables > LEAST_ORDER ? dense(height, variables) : 0);
    }
}
