package dev.facet.benchmarks;

import com.dreizak.miniball.highdim.Miniball;
import com.dreizak.miniball.model.ArrayPointSet;
import dev.facet.core.Catalog;
import dev.facet.core.Dataset;
import dev.facet.core.Generator;
import dev.facet.core.Layout;
import dev.facet.core.kernel.Kernels;
import dev.facet.core.linear.Matrix;
import dev.facet.core.operator.StoredOperator;
import dev.facet.formats.DataFiles;
import dev.facet.formats.source.ReadOptions;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What the Python benchmarks need from Java. Each tool prints its figures on one line. */
public final class Tools {
    private static final double REPEAT_SECONDS = 3;

    private Tools() {}

    public static void main(String... arguments) throws IOException {
        switch (arguments[0]) {
            case "dump" -> dump(generate(arguments[1], arguments[2]), Path.of(arguments[3]));
            case "miniball" -> miniball(generate("ball", arguments[1]).matrix("data"));
            case "pass" ->
                System.out.println(passSeconds(generate("lasso", arguments[1]).matrix("features")));
            case "parse" ->
                System.out.println(
                        leastSeconds(() -> DataFiles.load(Layout.SUPERVISED, arguments[1], ReadOptions.of(Map.of()))));
            default -> throw new IllegalArgumentException("The tools are dump, miniball, pass and parse.");
        }
    }

    private static Dataset generate(String problem, String recipe) {
        Generator generator = Catalog.problem(problem).requireGenerator();
        return generator.generate(generator.recipe(Stream.of(recipe.split(",", -1))
                .map(pair -> pair.split("=", 2))
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]))));
    }

    /** Each matrix as raw doubles, column after column, so that the peers solve the very same instance. */
    private static void dump(Dataset data, Path folder) throws IOException {
        for (Map.Entry<String, Matrix> part : data.matrices().entrySet()) {
            try (OutputStream file = Files.newOutputStream(folder.resolve(part.getKey()))) {
                ByteBuffer bytes = ByteBuffer.allocate(
                                Double.BYTES * part.getValue().rows())
                        .order(ByteOrder.LITTLE_ENDIAN);
                for (int column = 0; column < part.getValue().columns(); column++) {
                    bytes.asDoubleBuffer().put(part.getValue().column(column));
                    file.write(bytes.array());
                }
            }
        }
    }

    private static void miniball(Matrix data) {
        ArrayPointSet points = new ArrayPointSet(data.columns(), data.rows());
        data.forEach(points::set);
        double[] squaredRadius = new double[1];
        double seconds = leastSeconds(() -> squaredRadius[0] = new Miniball(points).squaredRadius());
        System.out.println(seconds + " " + -squaredRadius[0]);
    }

    private static double passSeconds(Matrix features) {
        try (Kernels kernels = Kernels.open(0)) {
            StoredOperator matrix = StoredOperator.of(features, kernels);
            return leastSeconds(() -> matrix.multiplyTransposed(features.column(0), new double[features.columns()]));
        }
    }

    /** The best of as many repetitions as fit in a few seconds, which also warm the JIT. */
    private static double leastSeconds(Runnable work) {
        double least = Double.POSITIVE_INFINITY;
        for (double spent = 0; spent < REPEAT_SECONDS; ) {
            long start = System.nanoTime();
            work.run();
            double seconds = (System.nanoTime() - start) / 1e9;
            least = Math.min(least, seconds);
            spent += seconds;
        }
        return least;
    }
}
