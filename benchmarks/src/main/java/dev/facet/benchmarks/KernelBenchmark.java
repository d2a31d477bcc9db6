package dev.facet.benchmarks;

import dev.facet.core.kernel.Cholesky;
import dev.facet.core.kernel.Draws;
import dev.facet.core.kernel.Kernels;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.operator.StoredOperator;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** The four hot kernels on all cores: products on a matrix of 250 MB, a Gram block of 1024 columns, and its factor. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
public class KernelBenchmark {
    private static final int ROWS = 4096;
    private static final int COLUMNS = 7630;
    private static final int BLOCK = 1024;

    @Param({"simd", "scalar"})
    public String kernel = "simd";

    private final double[] residual = new Draws(1, -1).normals(ROWS);
    private final double[] point = new Draws(1, -2).normals(COLUMNS);
    private Kernels kernels;
    private StoredOperator matrix;
    private double[][] gram;

    @Setup
    public void prepare() {
        kernels = kernel.equals("simd") ? Kernels.open(0) : Kernels.portable(0);
        matrix = StoredOperator.of(
                DenseMatrix.ofColumns(IntStream.range(0, COLUMNS)
                        .mapToObj(column -> new Draws(1, column).uniforms(ROWS))
                        .toArray(double[][]::new)),
                kernels);
        gram = gramBlock();
    }

    @TearDown
    public void close() {
        kernels.close();
    }

    @Benchmark
    public double[] transposedProduct() {
        double[] gradient = new double[COLUMNS];
        matrix.multiplyTransposed(residual, gradient);
        return gradient;
    }

    @Benchmark
    public double[] product() {
        double[] predictions = new double[ROWS];
        matrix.multiply(point, predictions);
        return predictions;
    }

    @Benchmark
    public double[][] gramBlock() {
        double[][] block = new double[BLOCK][BLOCK];
        matrix.select(Vectors.range(BLOCK))
                .addLowerGram(Vectors.filled(ROWS, 1), new double[BLOCK], Vectors.filled(BLOCK, 1), 0, block);
        return block;
    }

    @Benchmark
    public Cholesky cholesky() {
        return Cholesky.of(kernels, BLOCK, (row, out) -> System.arraycopy(gram[row], 0, out, 0, row + 1))
                .orElseThrow();
    }
}
