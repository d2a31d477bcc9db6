package dev.facet.formats;

import static org.assertj.core.api.Assertions.assertThat;

import dev.facet.core.Dataset;
import dev.facet.core.Layout;
import dev.facet.core.kernel.Vectors;
import dev.facet.formats.load.Tables;
import dev.facet.formats.source.ReadOptions;
import dev.facet.formats.table.Table;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Parquet and Stata. The samples hold one made-up table, as DuckDB and pandas wrote it. */
class TypedFilesTest {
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
}
