package dev.facet.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.facet.core.BadInputException;
import dev.facet.core.Dataset;
import dev.facet.core.Layout;
import dev.facet.core.kernel.Draws;
import dev.facet.core.kernel.Vectors;
import dev.facet.formats.load.Tables;
import dev.facet.formats.source.ReadOptions;
import dev.facet.formats.table.Table;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Parquet and Stata. The samples hold one made-up table, as DuckDB and pandas wrote it, and small ones from pandas and polars. */
class TypedFilesTest extends WithFiles {
    static final Path SAMPLES = Path.of("src/test/resources/samples");

    @ParameterizedTest
    @ValueSource(
            strings = {
                "uncompressed.parquet",
                "snappy.parquet",
                "gzip.parquet",
                "zstd.parquet",
                "brotli.parquet",
                "lz4_raw.parquet",
                "114.dta",
                "117.dta",
                "118.dta",
                "119.dta"
            })
    void everyTypeComesBackAsItWasWritten(String name) {
        Table table = Tables.read(SAMPLES.resolve(name).toString(), ReadOptions.of(Map.of()));
        Map<String, IntToDoubleFunction> numbers = Map.of(
                "share",
                row -> row / 4.0,
                "amount",
                row -> 1.25 * row,
                "count",
                row -> row == 2 ? Double.NaN : row * row,
                "large",
                row -> 4e9 + row,
                "even",
                row -> 1 - row % 2,
                "y",
                row -> row / 2.0);
        numbers.forEach((column, value) -> assertThat(
                        table.numbers(table.find(column, "")).column(0))
                .as(column)
                .isEqualTo(Vectors.of(40, value)));
        assertThat(table.texts(table.find("day", ""))).startsWith("2024-01-01").endsWith("2024-02-09");
        assertThat(table.texts(table.find("zone", ""))).startsWith("north", "s\u00fcd", "north");
        if (name.endsWith(".dta")) {
            assertThat(table.texts(table.find("note", ""))).endsWith("row 39");
        } else {
            assertThat(table.notes).containsExactly("left out the nested pair");
        }
    }

    @Test
    void pandassIndexLevelsAndZoneAreKept() {
        Dataset data = DataFiles.load(
                        Layout.ASSETS, SAMPLES.resolve("indexed.parquet").toString(), ReadOptions.of(Map.of()))
                .data();
        assertThat(data.text("columns")).containsExactly("AAA", "BBB");
        assertThat(data.text("dates")).containsExactly("2024-01-02", "2024-01-03", "2024-01-04");
        assertThat(data.matrix("data").column(1)).containsExactly(20, 19, 18);
    }

    private static Table sample(String name) {
        return Tables.read(SAMPLES.resolve(name).toString(), options());
    }

    @Test
    void polarssZoneCodesAndCategoriesAreKept() {
        Table table = sample("polars.parquet");
        assertThat(table.texts(0)).startsWith("2024-01-02T00:00+09:00");
        assertThat(table.texts(2)).containsExactly("1E5", "2E3", "300");
        assertThat(table.numbers(3).column(0)).containsExactly(1.5, 1e-5, 7);
        assertThat(table.isLabelled(4)).isTrue();
        assertThat(table.notes).containsExactly("took the text of 'size' as numbers");
    }

    @Test
    void anIndexThatIsOnlyDescribedNamesTheRows() {
        assertThat(sample("range.parquet").rowNames()).contains(List.of("2023", "2022", "2021"));
    }

    /** The periods that hold 2021-05-14 10:30 and 1969-02-11 23:59, with pandas's own start_time, or its names for fiscal ones. */
    @ParameterizedTest
    @CsvSource({
        "Y,2021-01-01,1969-01-01",
        "Y-JUN,2021,1969",
        "Q,2021-04-01,1969-01-01",
        "Q-MAR,2022Q1,1969Q4",
        "M,2021-05-01,1969-02-01",
        "2M,2021-05-01,1969-02-01",
        "W,2021-05-10,1969-02-10",
        "W-WED,2021-05-13,1969-02-06",
        "D,2021-05-14,1969-02-11",
        "B,2021-05-14,1969-02-11",
        "h,2021-05-14T10:00,1969-02-11T23:00",
        "min,2021-05-14T10:30,1969-02-11T23:59"
    })
    void aPeriodBecomesItsBeginning(String frequency, String first, String second) {
        Table table = sample("periods.parquet");
        assertThat(table.texts(table.find(frequency, ""))).containsExactly(first, second, "");
    }

    private void copy(String sample, String path) throws IOException {
        Files.createDirectories(folder.resolve(path).getParent());
        Files.copy(SAMPLES.resolve(sample), folder.resolve(path));
    }

    @Test
    void aPartitionedFolderHasItsKeysAsColumns() throws IOException {
        copy("range.parquet", "n=10/zone=a%2Fb+c/part-0.parquet");
        copy("range.parquet", "n=2/zone=__HIVE_DEFAULT_PARTITION__/part-0.parquet");
        file("_SUCCESS", "");
        file("n=2/.part-0.crc", "x");
        Table table = Tables.read(folder.toString(), options());
        assertThat(table.headerOf(Vectors.range(4))).containsExactly("year", "n", "zone", "a");
        assertThat(table.numbers(1).column(0)).containsExactly(2, 2, 2, 10, 10, 10);
        assertThat(table.texts(2)).startsWith("").endsWith("a/b+c");
        copy("polars.parquet", "n=3/zone=d/part-0.parquet");
        assertThatThrownBy(() -> Tables.read(folder.toString(), options())).hasMessageContaining("the same columns");
    }

    @Test
    void aPartitionedFolderIsNotPairedByPositionInSilence() throws IOException {
        copy("numbered.parquet", "table/k=1/part-0.parquet");
        copy("numbered.parquet", "table/k=2/part-0.parquet");
        assertThat(DataFiles.load(
                                Layout.SUPERVISED,
                                folder.resolve("table").toString(),
                                options("labels=" + file("y", "1|2|3|4|5|6")))
                        .warnings())
                .singleElement()
                .asString()
                .contains("partitioned folder");
    }

    /** The first file holds x = 1, 2, 3 under pandas's default index, and the second ten times that, shuffled. */
    @Test
    void pandassDefaultIndexMeetsAShuffledOne() {
        String numbered = SAMPLES.resolve("numbered.parquet").toString();
        String shuffled = SAMPLES.resolve("shuffled.parquet").toString();
        assertThat(columns(
                        DataFiles.load(Layout.SUPERVISED, numbered, options("labels=" + shuffled, "target=y")),
                        "target")[0])
                .containsExactly(10, 20, 30);
        assertThat(columns(
                        DataFiles.load(Layout.SUPERVISED, shuffled, options("labels=" + numbered, "ignore=id")),
                        "target")[0])
                .containsExactly(3, 1, 2);
    }

    @Test
    void longIdsKeepTheirDigits() {
        Table table = sample("shuffled.parquet");
        assertThat(table.texts(table.find("id", "")))
                .containsExactly("1152921504606846978", "1152921504606846976", "1152921504606846977");
    }

    @Test
    void aFolderWithAMutatedFileGivesACleanRefusalOrAResult() throws IOException {
        copy("polars.parquet", "k=1/part-0.parquet");
        Draws draws = new Draws(4, 0);
        for (int round = 0; round < 500; round++) {
            Files.write(
                    folder.resolve("k=1/part-1.parquet"),
                    RoundTripTest.mutated(Files.readAllBytes(SAMPLES.resolve("polars.parquet")), draws));
            try {
                assertThat(Tables.read(folder.toString(), options()).rows()).isPositive();
            } catch (BadInputException refusal) {
                assertThat(refusal).hasMessageContaining(folder.toString());
            }
        }
    }
}
