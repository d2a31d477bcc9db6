package dev.facet.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.facet.core.Layout;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.SparseMatrix;
import dev.facet.formats.load.Loaded;
import dev.facet.formats.load.Tables;
import dev.facet.formats.table.Table;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ArffTest extends WithFiles {
    private static final String HEADER =
            "% made up|@RELATION 'a shop'||@attribute 'floor area' REAL|@attribute zone {north,'south, far'}|@attribute grade {3,1,2}|@attribute open{0,1}|@attribute y numeric|@data|";
    static final String DENSE =
            HEADER + "1.5,north,3,1,7|% a comment|0, 'south, far', 1, 0, ? % another|2,?,2,0,9|4,north,3,1,0";
    static final String SPARSE = HEADER + "{0 1.5,3 1,4 7}|{1 'south, far', 2 1, 4 ?}|{0 2,1 ?,2 2,4 9}|{0 4,3 1}";

    @ParameterizedTest
    @ValueSource(strings = {DENSE, SPARSE})
    void attributesKeepTheirNamesAndTypes(String content) {
        Table table = Tables.read(file("data", content), options());
        assertThat(table.headerOf(Vectors.range(5))).containsExactly("floor area", "zone", "grade", "open", "y");
        assertThat(table.texts(1)).containsExactly("north", "south, far", "", "north");
        assertThat(table.numbers(0, 2, 3).toDense().columnArrays())
                .isDeepEqualTo(new double[][] {{1.5, 0, 2, 4}, {3, 1, 2, 3}, {1, 0, 0, 1}});
        assertThat(table.texts(4)).containsExactly("7", "", "9", "0");
        Loaded loaded = load(Layout.SUPERVISED, content, "categories=", "drop-missing=true");
        assertThat(loaded.data().matrix("features") instanceof SparseMatrix).isEqualTo(content.equals(SPARSE));
        assertThat(loaded.data().text("levels")).containsExactly("north", "south, far", "(missing)", "3", "1", "2");
        assertThat(columns(loaded, "features"))
                .isDeepEqualTo(new double[][] {{1.5, 2, 4}, {0, 2, 0}, {0, 2, 0}, {1, 0, 1}});
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '~',
            quoteCharacter = '^',
            value = {
                "1,west,3,1,7~line 10: 'west' is not among",
                "1,north,3~has 3 cells",
                "{9 1}~from 0 to 4",
                "1,'north,3,1,7~never closed",
                "1,north,3,1,7,{2}~--sample-weights",
                "^^~no data"
            })
    void aFaultIsRefusedWithItsLine(String row, String message) {
        assertThatThrownBy(() -> load(Layout.ROWS, HEADER + row)).hasMessageContaining(message);
    }
}
