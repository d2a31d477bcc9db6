package dev.facet.spark.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.facet.core.BadInputException;
import dev.facet.core.Catalog;
import dev.facet.core.Facet;
import dev.facet.core.Options;
import dev.facet.core.Problem;
import dev.facet.core.ProblemType;
import dev.facet.core.Result;
import dev.facet.core.Status;
import dev.facet.core.problem.Lasso;
import dev.facet.core.problem.Logistic;
import dev.facet.core.problem.Predictor;
import dev.facet.spark.SparkRegression;
import dev.facet.spark.ml.FacetLasso;
import dev.facet.spark.ml.FacetLassoModel;
import dev.facet.spark.ml.FacetLogistic;
import dev.facet.spark.ml.FacetLogisticModel;
import dev.facet.spark.rows.Columns;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.classification.OneVsRest;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The library on real executor processes, against one machine and its independent audit. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ClusterIT {
    private static SparkSession spark;

    @BeforeAll
    static void start() {
        spark = Tables.cluster();
    }

    @AfterAll
    static void stop() {
        spark.stop();
    }

    private static Result solve(ProblemType type, Dataset<Row> frame, String settings) {
        return Facet.solve(SparkRegression.of(type, frame, Tables.COLUMNS, Tables.settings(settings)));
    }

    @ParameterizedTest
    @CsvSource({
        "lasso, 12, 1, true, lambda=0.02 scale=standard",
        "lasso, 12, 1, false, tau=2 no-intercept=true scale=unit-norm",
        "lasso, 12, 1, true, lambda=0",
        "lasso, 900, 0.02, true, lambda=0.004 l1-ratio=0.5 scale=minmax",
        "logistic, 12, 1, true, lambda=0.005 scale=standard",
        "logistic, 12, 1, false, tau=0.3",
        "logistic, 12, 1, false, lambda=0.01 positive=true positive-class=0",
        "logistic, 12, 1, false, 'lambda=0.01 penalty-factors=1=0,5=3 positive=true'",
        "logistic, 12, 0.1, false, lambda=0.01 l1-ratio=0 no-intercept=true scale=minmax",
        "logistic, 900, 0.02, false, lambda=0.002",
        "logistic, 300, 1, false, lambda=0.01 l1-ratio=0.5 scale=standard",
        "logistic, 900, 0.02, false, lambda=9 scale=minmax",
        "logistic, 900, 0.02, true, tau=4 scale=standard path=3"
    })
    void aFitIsThatOfOneMachine(String name, int width, double filled, boolean timestamp, String settings) {
        ProblemType type = Catalog.problem(name);
        Tables.Table table = Tables.table(600, width, filled, timestamp, name.equals("logistic"));
        Problem local = type.create(table.withoutFolds(), Tables.settings(settings));
        Result expected = Facet.solve(local, Options.defaults().withTolerance(1e-11));
        Result result = solve(type, table.on(spark, 3), settings);
        assertThat(result.status()).as(result.message()).isEqualTo(Status.OPTIMAL);
        // Objectives agree to the rounding of a timestamp's mean.
        assertThat(result.objective() - expected.objective())
                .isBetween(-1e-8 * expected.objective(), result.gap() + 1e-8 * expected.objective());
        assertThat(local.audit(result, Options.defaults()).objective())
                .isCloseTo(result.objective(), withinPercentage(1e-6));
        assertThat(Tables.number(result, "intercept"))
                .isCloseTo(Tables.number(expected, "intercept"), withinPercentage(0.1));
        assertThat(result.details().keySet()).containsAll(expected.details().keySet());
    }

    /** Each step takes one pass, for the value, the gradient and the next Hessian together. */
    @ParameterizedTest
    @CsvSource({"8, 1, lambda=0.001", "8, 1, tau=3", "900, 0.02, lambda=0.002"})
    void everyGapOnTheWayBoundsTheError(int width, double filled, String settings) {
        Tables.Table table = Tables.table(500, width, filled, false, true);
        double optimum = Facet.solve(
                        Logistic.TYPE.create(table.local(), Tables.settings(settings)),
                        Options.defaults().withTolerance(1e-12))
                .objective();
        Result result = Facet.solve(
                SparkRegression.of(Logistic.TYPE, table.on(spark, 2), Tables.COLUMNS, Tables.settings(settings)),
                Options.defaults().withTolerance(1e-10),
                iterate -> assertThat(iterate.objective() - iterate.gap()).isLessThanOrEqualTo(optimum * (1 + 1e-13)));
        assertThat(Tables.number(result, "passes")).isBetween(result.iterations() + 2.0, result.iterations() + 4.0);
    }

    @ParameterizedTest
    @CsvSource({"lasso, 10, 1, 8", "lasso, 40, 0.05, 200", "logistic, 10, 1, 200"})
    void crossValidationChoosesAsOneMachineDoes(String name, int width, double filled, double mostPasses) {
        ProblemType type = Catalog.problem(name);
        Tables.Table table = Tables.table(300, width, filled, false, name.equals("logistic"));
        Map<String, String> settings = Tables.settings("scale=standard folds=" + Tables.FOLDS);
        Result expected = Facet.solve(type.create(table.local(), settings));
        Result result =
                Facet.solve(SparkRegression.of(type, table.on(spark, 2), Tables.COLUMNS.withFolds("fold"), settings));
        assertThat(result.status()).as(result.message()).isEqualTo(Status.OPTIMAL);
        assertThat(Tables.number(result, "lambda"))
                .isCloseTo(Tables.number(expected, "lambda"), withinPercentage(1e-4));
        assertThat(Tables.number(result, "held_out_loss"))
                .isCloseTo(Tables.number(expected, "held_out_loss"), withinPercentage(0.2));
        assertThat(Tables.number(result, "passes")).isLessThanOrEqualTo(mostPasses);
    }

    @Test
    void badRowsAreRefusedWithTheirColumnAndCount() {
        Dataset<Row> frame = spark.range(0, 100, 1, 4)
                .selectExpr(
                        "if(id % 40 = 1, double('NaN'), id) as `a.b`",
                        "if(id = 7, null, id) as c",
                        "id % 5 as d",
                        "if(id > 97, 'maybe', if(id % 2 = 0, 'no', 'yes')) as y");
        Map<String, String> settings = Map.of("lambda", "0.1");
        assertThatThrownBy(() -> Facet.solve(
                        SparkRegression.of(Logistic.TYPE, frame, Columns.of(List.of("a.b", "c", "d"), "y"), settings)))
                .hasMessageContainingAll(
                        "'a.b' is missing, NaN or not a finite number in 3 rows",
                        "'c' is missing, NaN or not a finite number in 1 row");
        assertThatThrownBy(() ->
                        Facet.solve(SparkRegression.of(Logistic.TYPE, frame, Columns.of(List.of("d"), "y"), settings)))
                .hasMessageContaining("the column 'y' has 3: 'maybe' in 2 rows, 'no' in 49 rows");
        assertThat(Facet.solve(SparkRegression.of(
                                Lasso.TYPE,
                                frame,
                                Columns.of(List.of("a.b", "c"), "d").droppingMissing(),
                                settings))
                        .details())
                .containsEntry("dropped_rows", 4.0)
                .containsEntry("rows", 96.0);
    }

    @Test
    void aWorkingSetTooLargeForTheDriverIsRefused() {
        Dataset<Row> frame = Tables.table(300, 9000, 0.02, false, false).on(spark, 4);
        assertThatThrownBy(() -> solve(Lasso.TYPE, frame, "lambda=0.01 l1-ratio=0"))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("The working set has grown");
    }

    @Test
    void aPipelineFitsSavesAndLoads(@TempDir Path folder) throws IOException {
        Tables.Table table = Tables.table(400, 6, 1, false, true);
        Dataset<Row> frame = table.on(spark, 2).withColumnRenamed("features", "raw");
        new Pipeline()
                .setStages(new PipelineStage[] {
                    new VectorAssembler().setInputCols(new String[] {"raw"}).setOutputCol("features"),
                    new FacetLogistic().setLambda(0.01).setScale("standard").setWeightCol("weight"),
                    new FacetLasso().setFolds(3).setFitIntercept(false).setPredictionCol("fitted")
                })
                .save(folder + "/pipeline");
        Pipeline.load(folder + "/pipeline").fit(frame).save(folder + "/model");
        PipelineModel model = PipelineModel.load(folder + "/model");
        Result expected =
                Facet.solve(Logistic.TYPE.create(table.local(), Tables.settings("lambda=0.01 scale=standard")));
        assertThat(model.transform(frame).select("probability").collectAsList().stream()
                        .mapToDouble(row -> row.<Vector>getAs(0).apply(1))
                        .toArray())
                .containsExactly(
                        Predictor.of(expected).predict(table.local()).values().stream()
                                .mapToDouble(Double::doubleValue)
                                .toArray(),
                        within(1e-4));
        FacetLassoModel lasso = (FacetLassoModel) model.stages()[2];
        assertThat(lasso.result().details())
                .containsKeys("held_out_loss", "passes")
                .containsEntry("intercept", 0.0);
        Row first = model.transform(frame).first();
        assertThat(first.<Double>getAs("fitted"))
                .isEqualTo(lasso.coefficients().dot(first.getAs("features")))
                .isNotZero();
    }

    @Test
    void oneVersusRestPassesOnItsWeights() {
        Dataset<Row> frame = Tables.table(400, 6, 1, false, true).on(spark, 2);
        FacetLogisticModel positive = (FacetLogisticModel) new OneVsRest()
                .setClassifier(new FacetLogistic().setLambda(0.01))
                .setWeightCol("weight")
                .fit(frame)
                .models()[1];
        assertThat(positive.result().objective())
                .isCloseTo(solve(Logistic.TYPE, frame, "lambda=0.01").objective(), withinPercentage(2e-4));
    }

    /** Copies of a table have its penalised solution. They take 800 MB, in more partitions than are added up at once. */
    @Test
    void dataLargerThanAnyHeapIsSolved() {
        Tables.Table table = Tables.table(500, 100, 1, false, false);
        Dataset<Row> frame = spark.range(0, 2000, 1, 70).crossJoin(functions.broadcast(table.on(spark, 1)));
        Result result = solve(Lasso.TYPE, frame, "lambda=0.02 scale=standard");
        assertThat(Tables.number(result, "rows") * 100 * Double.BYTES)
                .isGreaterThan((double) Runtime.getRuntime().maxMemory());
        assertThat(result.status()).isEqualTo(Status.OPTIMAL);
        assertThat(result.objective())
                .isCloseTo(
                        Facet.solve(Lasso.TYPE.create(table.local(), Tables.settings("lambda=0.02 scale=standard")))
                                .objective(),
                        withinPercentage(2e-4));
    }

    /** The lost blocks are read again, and their tasks end in another order. */
    @Test
    @Order(Integer.MAX_VALUE)
    void aKilledExecutorChangesNoBit() {
        Problem problem = SparkRegression.of(
                Logistic.TYPE,
                Tables.table(2000, 20, 1, false, true).on(spark, 8),
                Tables.COLUMNS,
                Map.of("lambda", "0.001"));
        Result calm = Facet.solve(problem);
        List<ProcessHandle> executors = ProcessHandle.current()
                .children()
                .filter(child -> child.info().commandLine().orElse("").contains("java"))
                .toList();
        assertThat(executors).hasSize(2);
        Result troubled = Facet.solve(problem, Options.defaults(), iterate -> {
            if (iterate.iteration() == 2) {
                executors.get(0).destroyForcibly();
            }
        });
        assertThat(executors.get(0).isAlive()).isFalse();
        assertThat(List.of(
                        troubled.status(),
                        troubled.objective(),
                        troubled.gap(),
                        troubled.solution(),
                        troubled.details()))
                .containsExactly(Status.OPTIMAL, calm.objective(), calm.gap(), calm.solution(), calm.details());
    }
}
