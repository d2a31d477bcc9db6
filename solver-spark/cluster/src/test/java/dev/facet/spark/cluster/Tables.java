package dev.facet.spark.cluster;

import dev.facet.core.Result;
import dev.facet.core.kernel.Draws;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;
import dev.facet.spark.rows.Columns;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/** A cluster for the tests, and seeded tables that both it and one machine can solve. */
final class Tables {
    static final Columns COLUMNS = Columns.of(List.of("features"), "label").withWeights("weight");
    static final int FOLDS = 3;

    private Tables() {}

    /** The rows of a table, with all that a regression may take of them. */
    record Table(Matrix features, List<Double> labels, List<Double> weights) {
        dev.facet.core.Dataset local() {
            return withoutFolds().with("folds", Vectors.of(labels.size(), row -> row % FOLDS));
        }

        dev.facet.core.Dataset withoutFolds() {
            return dev.facet.core.Dataset.EMPTY
                    .with("features", features)
                    .with("target", array(labels))
                    .with("sample_weights", array(weights));
        }

        Dataset<Row> on(SparkSession spark, int partitions) {
            Matrix byRow = features.transposed();
            List<Row> rows = IntStream.range(0, labels.size())
                    .mapToObj(row -> RowFactory.create(
                            new DenseVector(byRow.column(row)).compressed(),
                            labels.get(row),
                            weights.get(row),
                            row % FOLDS))
                    .toList();
            StructType schema = new StructType()
                    .add("features", SQLDataTypes.VectorType())
                    .add("label", "double")
                    .add("weight", "double")
                    .add("fold", "int");
            return spark.createDataFrame(
                    JavaSparkContext.fromSparkContext(spark.sparkContext()).parallelize(rows, partitions), schema);
        }

        private static double[] array(List<Double> values) {
            return values.stream().mapToDouble(Double::doubleValue).toArray();
        }
    }

    /** Two executor processes, each with the least heap that Spark allows. */
    static SparkSession cluster() {
        return SparkSession.builder()
                .master("local-cluster[2,1,512]")
                .config("spark.executor.memory", "512m")
                .config(
                        "spark.jars",
                        Path.of("../target/facet-spark.jar").toAbsolutePath().toString())
                .config("spark.ui.enabled", false)
                .getOrCreate();
    }

    /** Correlated columns, of which a fraction of the entries is filled. One is constant, and one a timestamp if that is asked for. */
    static Table table(int rows, int width, double filled, boolean timestamp, boolean logistic) {
        Draws draws = new Draws(rows, width);
        double[][] columns = new double[width][];
        double[] last = new double[rows];
        for (int column = 0; column < width; column++) {
            double share = column < 4 ? 0.9 : filled;
            Arrays.setAll(last, row -> 0.6 * last[row] + 0.8 * draws.normal());
            columns[column] = Vectors.of(rows, row -> draws.uniform() < share ? last[row] + 0.5 : 0);
        }
        List<Double> labels = IntStream.range(0, rows)
                .mapToObj(row -> 2 * columns[0][row] - columns[1][row] + columns[3][row] + draws.normal())
                .map(value -> logistic ? (value > 2.5 ? 1.0 : 0.0) : value)
                .toList();
        Arrays.fill(columns[2], 3);
        Vectors.add(timestamp ? 1.7e9 : 0, columns[3]);
        return new Table(
                DenseMatrix.ofColumns(columns),
                labels,
                IntStream.range(0, rows).mapToObj(row -> row % 7 / 2.0).toList());
    }

    static Map<String, String> settings(String text) {
        return Stream.of(text.split(" ", -1))
                .filter(pair -> !pair.isEmpty())
                .map(pair -> pair.split("=", 2))
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
    }

    static double number(Result result, String detail) {
        return (Double) result.details().get(detail);
    }
}
