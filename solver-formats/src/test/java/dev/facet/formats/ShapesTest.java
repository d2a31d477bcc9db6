package dev.facet.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.facet.core.Dataset;
import dev.facet.core.Layout;
import dev.facet.formats.load.Loaded;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Spectra, panels, edge lists and numbered headers. */
class ShapesTest extends WithFiles {
    static final String WIDE =
            "Source,Made up,||Updated,2020-01-01,||Name,Code,Series,2001,2002,2003,2004,|Aland,AL,Output,1,2,3,,|Borland,BO,Output,4,5,6,,";

    private Loaded unmixing(String spectra, String pixels, String... options) {
        return load(
                Layout.SUPERVISED,
                spectra,
                Stream.concat(Stream.of(options), Stream.of("targets=" + file("pixels", pixels)))
                        .toArray(String[]::new));
    }

    @Test
    void theBandsAxisIsNeitherAnEndmemberNorAPixel() {
        for (Loaded loaded : List.of(
                unmixing("wavelength,a,b|400,1,2|500,3,1|700,2,5", "Wavelength (um),p|0.4,7|0.5,9|0.7,8"),
                unmixing("aallonpituus,a,b|0.4,1,2|0.5,3,1|0.6,2,5", "aallonpituus,p|0.4,7|0.5,9|0.6,8"),
                unmixing("x,a,b|9,1,2|1,3,1|5,2,5", "x,p,q|9,7,0|1,9,0|5,8,0", "ignore=x,q"),
                unmixing("a,b|1,2|3,1|2,5", "masked,p|NaN,7|,9|NA,8"),
                unmixing("a,b|1,2|3,1|2,5", "7,9,8"),
                unmixing("nm,a,b|400,1,2|500,3,1|700,2,5", ",400,500,700|p,7,9,8|gone,-9999,-9999,-9999"),
                unmixing("Band,k,a,b|1,900,1,2|2,500,3,1|3,450,2,5", "Band,k,p|1,900,7|2,500,9|3,450,8"))) {
            assertThat(columns(loaded, "features")).isDeepEqualTo(new double[][] {{1, 3, 2}, {2, 1, 5}});
            assertThat(columns(loaded, "target")).isDeepEqualTo(new double[][] {{7, 9, 8}});
        }
        assertThatThrownBy(() -> unmixing("nm,a,b|400,1,2|500,3,1|600,2,5", "nm,p|600,7|500,9|400,8"))
                .hasMessageContaining("bands are not those");
        assertThatThrownBy(() -> unmixing(",a,b|400,1,2|500,3,1|600,2,5", ",p|600,7|500,9|400,8"))
                .hasMessageContaining("bands are not those");
        assertThat(load(Layout.SUPERVISED, "Channel A,Channel B,y|1,5,2|2,3,2|4,4,4")
                        .data()
                        .text("columns"))
                .hasSize(2);
        assertThatThrownBy(() -> unmixing("a,b|1,2|3,1", "p|7|9", "ignore=c")).hasMessageContaining("no column 'c'");
    }

    @Test
    void readingOptionsReachEveryFileThatTheyFit() {
        assertThat(unmixing("1,2|1,2|3,1", "10,20|7,8|9,6", "header=yes").data().text("targets"))
                .containsExactly("10", "20");
        for (String labels : List.of("2024|1|0", "1|0", "id,y|7,1|8,0")) {
            assertThat(columns(
                            load(
                                    Layout.LABELLED,
                                    "id,1999|1,2|3,1",
                                    "header=yes",
                                    "ignore=id",
                                    "labels=" + file("labels", labels)),
                            "target")[0])
                    .containsExactly(1, 0);
        }
    }

    @Test
    void anImagesBandsAreItsLastAxisOrItsFirst() throws IOException {
        byte[] values = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12};
        Map<String, double[]> secondPixel = Map.of(
                "False, 'shape': (2, 2, 3)",
                new double[] {4, 5, 6},
                "False, 'shape': (3, 2, 2)",
                new double[] {2, 6, 10},
                "True, 'shape': (2, 2, 3)",
                new double[] {3, 7, 11});
        for (Map.Entry<String, double[]> image : secondPixel.entrySet()) {
            Path path = Files.write(
                    folder.resolve("image"),
                    Writers.npy("{'descr': '|u1', 'fortran_order': " + image.getKey() + ", }", values));
            Loaded loaded = load(Layout.SUPERVISED, "a,b|1,2|3,1|2,5", "targets=" + path);
            assertThat(loaded.data().text("targets")).containsExactly("r1c1", "r1c2", "r2c1", "r2c2");
            assertThat(columns(loaded, "target")[1]).isEqualTo(image.getValue());
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "900,902,904,fat|1.5,2,3,7|2.5,1,0,9~fat",
                "900.5,902.5,904.5,fat|1.5,2,3,7|2.5,1,0,9~fat",
                "1990,2000,2010,2020|1.5,2,3,7|2.5,1,0,9~2020",
                "1.5,2,4,7|2.5,1,0,9~4"
            })
    void aTargetThatNamesACellOfTheFirstRowMakesItTheHeader(String sample) {
        String[] parts = sample.split("~", -1);
        assertThat(columns(load(Layout.SUPERVISED, parts[0], "target=" + parts[1]), "target")[0])
                .containsExactly(7, 9);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                WIDE,
                "Name,Series,2001 [YR2001],2002 [YR2002],2003 [YR2003]|Aland,Output,1,2,3|Aland,People,9,..,9|Borland,Output,4,5,6|,,,,|Data from: a database,,,,|Last updated: today,,,,",
                "Series,Name,2001,2002,2003|Output,Aland,1,2,3|Output,Borland,4,5,6|People,Aland,9,9,9",
                "Name,X2001,X2002,X2003|Aland,1,2,3|Borland,4,5,6"
            })
    void aWidePanelBecomesALongOne(String content) {
        Dataset data =
                load(Layout.PANEL, content, "outcome=output", "treated=aland").data();
        assertThat(data.matrix("outcome").column(0)).containsExactly(1, 2, 3, 4, 5, 6);
        assertThat(data.text("periods")).startsWith("2001", "2002", "2003", "2001");
        assertThat(data.text("units")).endsWith("Aland", "Borland", "Borland", "Borland");
    }

    @Test
    void droppingWhatIsMissingSparesTheTreatedUnit() {
        Loaded loaded =
                load(Layout.PANEL, "u,2001,2002,2003|T,1,,3|A,4,,6|B,7,8,9|C,,1,1", "treated=t", "drop-missing=true");
        assertThat(columns(loaded, "outcome")[0]).containsExactly(1, 3, 4, 6, 7, 9);
        assertThat(loaded.summary()).contains("treated lack: 2002", "incomplete units C");
    }

    @ParameterizedTest
    @ValueSource(strings = {"4 4|", "4|", "4 4 4|", "4 8|", "6 4|", ""})
    void aLeadingLineOfSizesIsNoEdge(String sizes) {
        assertThat(load(Layout.GRAPH, sizes + "3 2|1 2|1 3|3 4").summary()).contains("4 vertices, 4 edges");
    }

    @Test
    void logarithmsMayBeMinusInfinityAndRowsMayHaveWeights() {
        Loaded loaded = load(Layout.ROWS, "a,b,n|-1,-Inf,3|-2,-4,5", "input=log", "sample-weights=n");
        assertThat(columns(loaded, "data")[1]).containsExactly(Double.NEGATIVE_INFINITY, -4);
        assertThat(columns(loaded, "sample_weights")[0]).containsExactly(3, 5);
    }
}
