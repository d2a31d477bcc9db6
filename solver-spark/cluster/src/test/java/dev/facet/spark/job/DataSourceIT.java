package dev.facet.spark.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.facet.core.Arguments;
import dev.facet.core.Facet;
import dev.facet.core.ProblemType;
import dev.facet.core.Result;
import dev.facet.core.problem.Lasso;
import dev.facet.core.problem.Logistic;
import dev.facet.spark.SparkRegression;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Where Spark's readers would silently lose or shift data. */
class DataSourceIT {
    private static final String ROWS = "1,5,2\n2,3,7\n4,4,1\n";
    private static SparkSession spark;

    @TempDir
    Path folder;

    @BeforeAll
    static void start() {
        spark = SparkSession.builder()
                .master("local[2]")
                .config("spark.ui.enabled", false)
                .getOrCreate();
    }

    @AfterAll
    static void stop() {
        spark.stop();
    }

    private void write(String name, String text) throws IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        Files.writeString(folder.resolve(name), text);
    }

    private DataSource source(Map<String, String> options) throws IOException {
        return new DataSource(spark, folder.toString(), new Arguments("A file", DataSource.PARAMETERS, options));
    }

    private Result solve(ProblemType type, Map<String, String> options) throws IOException {
        DataSource source = source(options);
        return Facet.solve(SparkRegression.of(type, source.frame, source.columns(), Map.of("lambda", "0.01")));
    }

    private String refusal(ProblemType type, Map<String, String> options) {
        Throwable failure = catchThrowable(() -> solve(type, options));
        assertThat(Failures.isRefusal(failure)).isTrue();
        return Failures.reason(failure);
    }

    @ParameterizedTest
    @ValueSource(strings = {"2.csv", "more/2.csv", "day=2/2.csv"})
    void everyFileOfAFolderIsRead(String other) throws IOException {
        write("1.csv", "a,b,y\n" + ROWS);
        write(other, "a,b,y\n" + ROWS);
        assertThat(solve(Lasso.TYPE, Map.of()).details()).containsEntry("rows", 6.0);
    }

    @Test
    void aPartitionsKeyIsNotTheTarget() throws IOException {
        write("day=1/1.csv", "a,b,y\n" + ROWS);
        write("day=2/1.csv", "a,b,y\n" + ROWS);
        assertThat(source(Map.of()).columns().target()).isEqualTo("y");
    }

    @ParameterizedTest
    @ValueSource(strings = {"id,2019,2020", "0,1,target", ",a,y", "a,A,y"})
    void aHeaderIsNoRow(String header) throws IOException {
        write("1.csv", header + "\n" + ROWS);
        assertThat(solve(Lasso.TYPE, Map.of()).details()).containsEntry("rows", 3.0);
        assertThat(source(Map.of()).columns().features()).hasSize(header.startsWith(",") ? 1 : 2);
        write("2.csv", "y,b,c\n" + ROWS);
        assertThat(refusal(Lasso.TYPE, Map.of("header", "yes"))).contains("header");
    }

    @Test
    void aRowThatMayBeAHeaderIsAskedAbout() throws IOException {
        write("1.csv", "2019,2020,2021\n" + ROWS);
        assertThatThrownBy(() -> source(Map.of())).hasMessageContaining("--header yes");
        write("1.csv", "kind,1990,1995,2000\nyes,1,5,2\nno,4,2,7\n");
        assertThatThrownBy(() -> source(Map.of())).hasMessageContaining("--header yes");
    }

    @Test
    void aCellTooManyIsRefusedEvenBesideAnIgnoredColumn() throws IOException {
        write("1.csv", "a,b,y\n" + ROWS + "1,234,5,6\n");
        assertThat(refusal(Lasso.TYPE, Map.of("ignore", "b"))).contains("1,234,5,6");
    }

    @Test
    void aColumnThatSomeParquetFilesLackIsMissingThere() {
        spark.range(5).selectExpr("id as a", "id * id as y").write().parquet(folder + "/first");
        spark.range(7).selectExpr("id as a", "-id as b", "id as y").write().parquet(folder + "/second");
        assertThat(refusal(Lasso.TYPE, Map.of("target", "y"))).contains("'b' is missing", "in 5 rows");
    }

    @Test
    void wordsForMissingAreNoLabelsAndSuffixesMakeNoNumbers() throws IOException {
        write("1.csv", "a,y\n1,no\n2,NA\n3d,yes\n4,yes\n");
        assertThat(refusal(Logistic.TYPE, Map.of())).contains("'y' is missing in 1 row", "'a' is missing");
        assertThat(solve(Logistic.TYPE, Map.of("drop-missing", "true")).details())
                .containsEntry("classes", List.of("no", "yes"))
                .containsEntry("dropped_rows", 2.0);
    }

    @Test
    void aLibsvmLineThatIsCutShortIsRefusedWithTheFormat() throws IOException {
        write("rows", "1 1:2 3:1\n-1 2:1\n1 1");
        assertThat(refusal(Logistic.TYPE, Map.of())).contains("indices that rise from 1");
    }
}
