package dev.facet.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.facet.core.BadInputException;
import dev.facet.core.Dataset;
import dev.facet.core.Layout;
import dev.facet.core.linear.Matrix;
import dev.facet.formats.load.Loaded;
import dev.facet.formats.source.ReadOptions;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files as people have them. */
class LayoutsTest extends WithFiles {
    static final String QPS = """
            NAME test
            ROWS
             N cost
             E one
             E two
            COLUMNS
             a cost 1.5D0 one 2
             b one 2
             c two 1
            RHS
             rhs one 4 two 1
             rhs cost -7
            BOUNDS
             UP bnd a 1.5
            QUADOBJ
             a a 2
             a b -1
            ENDATA
            """;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "a,b,y|1234.5,0.25,1|-2,0.5,0",
                "\ufeffa,b,y\r|1234.5,0.25,1\r|-2,0.5,0\r|",
                "a,b,y\r1234.5,0.25,1\r-2,0.5,0",
                "a;b;y|1.234,5;0,25;1|-2;0,5;0",
                "sep=;|a;b;y|1234,5;0,25;1|-2;0,5;0",
                "\"a\",\"b\",\"y\"|\"1,234.5\",\"25%\",1|\"-2\",50 %,0",
                "a b y|1.2345D+03 2.5d-1 1|-2. .5 0",
                "a\tb\ty|1 234,5\t0,25\tTRUE|\u22122\t0,5\tFALSE",
                "a,b,y|\"$1,234.50\",0.25,1|(2),0.5,0",
                "My study,,|,,|a,b,y,|1234.5,0.25,1,||-2,0.5,0,|,,,",
                "Exported on Monday|a,b,y|1234.5,0.25,1|-2,0.5,0",
                ",a,b,y|0,1234.5,0.25,1|1,-2,0.5,0",
                "\"a\" \"b\" \"y\"|\"1\" 1234.5 0.25 1|\"2\" -2 0.5 0",
                " a , b , Y |1234.5 , 0.25 , 1|-2, 0.5, 0",
                "# a,b,y|1234.5,0.25,1|# a comment|-2,0.5,0",
                "y,a,b|1,1234.5,0.25|0,-2,0.5",
                "Unnamed: 0,a,b,y|7,1234.5,0.25,1|9,-2,0.5,0"
            })
    void everySpellingGivesTheCleanFilesData(String content) {
        Dataset data = load(Layout.SUPERVISED, content, "target=y").data();
        assertThat(data.matrix("features").toDense().columnArrays())
                .isDeepEqualTo(new double[][] {{1234.5, -2}, {0.25, 0.5}});
        assertThat(data.matrix("target").column(0)).containsExactly(1, 0);
        assertThat(data.text("columns")).containsExactly("a", "b");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '~',
            value = {
                "a,b,y|1,2,3|2,NaN,5~line 3, column 'b': the value is missing (NaN). Fill it in, or leave out such rows with --drop-missing",
                "a,b,y|1,2,3|5,6|4,7,6~line 3: the row has 2 cells",
                "a,b,y|1,2,3|4,5,6|1,2,3,4|7,8,9~line 4: the row has 4 cells",
                "1,2.5,x|1,2,3|4,5,6~line 1, column 3: 'x' is not a finite number",
                "a,b,y|1,inf,3|1,2,3~line 2, column 'b'",
                "a;y|1,234;1|2,345;2~--decimal point or --decimal comma",
                "a;y|1.234;1|5;2~--decimal point",
                "a;y|1.5;1|2,5;2~another decimal mark",
                "town,a,y|Ashby,1,2|Calder,3,4~--ignore 'town'",
                "a,a,y|1,2,3~both named 'a'",
                "0,1,2|0.5,1.5,2.5~--header yes",
                "a,y|\"1,2|3,4~never closed",
                "a,y~no data",
                "n,a,y|p,1,2|q,3,4|Total,4,6~line 4, column 'n': 'Total' seems to sum",
                "1 1:2 1:3~stands twice",
                "1 1:2 x~not index:value"
            })
    void whatIsWrongOrAmbiguousIsRefusedWithItsPlaceAndRemedy(String content, String message) {
        assertThatThrownBy(() -> load(Layout.SUPERVISED, content))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message)
                .hasMessageContaining("data");
    }

    @Test
    void optionsSettleWhatIsAmbiguous() {
        assertThat(load(Layout.ROWS, "a;y|1.234;1|5;2", "decimal=comma")
                        .data()
                        .matrix("data")
                        .column(0))
                .containsExactly(1234, 5);
        assertThat(load(Layout.ROWS, "a;y|1.234;1,5|5;2").data().matrix("data").column(0))
                .containsExactly(1234, 5);
        assertThat(load(Layout.ROWS, "a;y|1,234;1|2,345;2", "decimal=comma")
                        .data()
                        .matrix("data")
                        .column(0))
                .containsExactly(1.234, 2.345);
        assertThat(load(Layout.ROWS, "0,1,2|0.5,1.5,2.5", "header=no")
                        .data()
                        .matrix("data")
                        .rows())
                .isEqualTo(2);
    }

    @Test
    void theOnlyColumnOfWordsNamesTheRows() {
        assertThat(load(Layout.ROWS, "x,town,y|1,Ashby,2|3,Calder,4").data().text("rows"))
                .containsExactly("Ashby", "Calder");
        assertThatThrownBy(() -> load(Layout.ROWS, "x,y|1 km,2|3 km,4"))
                .hasMessageContaining("'1 km' is not a finite number");
        assertThat(load(Layout.ASSETS, ",a,b|2024-01-01,NA,NA|2024-01-02,1,2")
                        .data()
                        .text("columns"))
                .containsExactly("a", "b");
    }

    @Test
    void theSummarySaysWhatWasReadAndLeftOut() {
        Loaded loaded = load(
                Layout.LABELLED,
                "Title|id,a,w,left|x,1,2,Yes|y,,1,no|z,3,4,NO|t,5,6,yes",
                "ignore=ID",
                "drop-missing=true",
                "sample-weights=w");
        assertThat(loaded.summary())
                .endsWith(
                        "3 rows, 1 feature, target 'left' (the last column), positive class 'Yes'; left out the title 'Title'; left out id; weights from 'w';"
                                + " dropped 1 row with missing values, the first at line 4.");
        assertThat(loaded.data().matrix("target").column(0)).containsExactly(1, 0, 1);
        assertThat(loaded.data().matrix("sample_weights").column(0)).containsExactly(2, 4, 6);
    }

    @Test
    void labelsComeFromAColumnOrARowAndMustBeAsLong() {
        for (String labels : List.of("1|0|0", "label|1|0|0", "1 0 0", "yes|no|no", "no_header_here|yes|no|no")) {
            assertThat(load(Layout.LABELLED, "1 2|3 4|5 6", "labels=" + file("labels", labels))
                            .data()
                            .matrix("target")
                            .column(0))
                    .as(labels)
                    .containsExactly(1, 0, 0);
        }
        assertThatThrownBy(() -> load(Layout.LABELLED, "1 2|3 4|5 6", "labels=" + file("labels", "1|0")))
                .hasMessageContaining("lengths differ");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "2024-03-05",
                "2024/3/5",
                "05.03.2024",
                "5.3.24",
                "\"March 5, 2024\"",
                "5-Mar-24",
                "05MAR2024",
                "20240305",
                "45356",
                "2024-03-05 00:00:00",
                "\"Tue, 5th March 2024\""
            })
    void datesAreRecognisedInTheUsualSpellings(String date) {
        assertThat(load(Layout.ASSETS, "Date,a|" + date + ",1").data().text("dates"))
                .containsExactly("2024-03-05");
    }

    @Test
    void dayAndMonthAreToldApartByTheColumnOrByTheOption() {
        assertThat(load(Layout.ASSETS, ",a|01/02/2024,1|01/13/2024,").data().text("dates"))
                .containsExactly("2024-01-02", "2024-01-13");
        assertThatThrownBy(() -> load(Layout.ASSETS, "when,a|01/02/2024,1|02/01/2024,2"))
                .hasMessageContaining("--date-order");
        Loaded panel = load(
                Layout.PANEL,
                "u;t;y|A;01/02/2024;1|A;02/01/2024;2",
                "unit=U",
                "time=t",
                "outcome=y",
                "date-order=dmy",
                "start=1/2/2024");
        assertThat(panel.data().text("periods")).containsExactly("2024-02-01", "2024-01-02");
        assertThat(panel.parameters()).isEqualTo(Map.of("start", "2024-02-01"));
    }

    @Test
    void aQpsFileGivesItsBlocksTotalsBoundsAndConstant() {
        for (String content : List.of(QPS, QPS.replace("QUADOBJ", "QMATRIX\n b a -1"))) {
            Dataset data = load(Layout.QUADRATIC, content).data();
            assertThat(data.matrix("hessian").toDense().columnArrays())
                    .isDeepEqualTo(new double[][] {{2, -1, 0}, {-1, 0, 0}, {0, 0, 0}});
            assertThat(Stream.of("linear", "blocks", "totals")
                            .map(name -> Arrays.toString(data.matrix(name).column(0))))
                    .containsExactly("[1.5, 0.0, 0.0]", "[0.0, 0.0, 1.0]", "[2.0, 1.0]");
            assertThat(data.matrix("upper").get(0, 0)).isEqualTo(1.5);
            assertThat(data.defaults()).isEqualTo(Map.of("constant", "7.0"));
        }
        Map.of(
                        " E two",
                        " L two",
                        "b one 2",
                        "b one 3",
                        "c two 1",
                        "c two 1 one 2",
                        "UP bnd a 1.5",
                        "FR bnd a",
                        "two 1\n rhs",
                        "two 0\n rhs")
                .forEach((from, to) -> assertThatThrownBy(() -> load(Layout.QUADRATIC, QPS.replace(from, to)))
                        .hasMessageContaining("not a problem on a simplex"));
    }

    @Test
    void vectorsWithNamesAreMatchedToTheMatrixByThem() {
        assertThat(load(Layout.QUADRATIC, ",p,q|p,2,1|q,1,3", "linear=" + file("linear", "name,c|q,5|p,7"))
                        .data()
                        .matrix("linear")
                        .column(0))
                .containsExactly(7, 5);
        assertThatThrownBy(() -> load(Layout.QUADRATIC, ",p,q|q,1,3|p,2,1")).hasMessageContaining("another order");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "c a triangle and a tail|p edge 4 4|e 1 2|e 2 3|e 1 3|e 3 4",
                "%%MatrixMarket matrix coordinate pattern symmetric|4 4 4|2 1|3 2|3 1|4 3",
                "# edges|1 2|2 3|1 3|3 4",
                "source,target|a,b|b,c|a,c|c,d",
                "ant bee|bee cat|ant cat|cat dog",
                "1 2 0.5|2 3 1|1 3 2|3 4 1",
                "0 1 1 0|1 0 1 0|1 1 0 1|0 0 1 0"
            })
    void everyFormOfAGraphHasTheSameEdges(String content) {
        Matrix adjacency = load(Layout.GRAPH, content).data().matrix("adjacency");
        Set<String> edges = new TreeSet<>();
        adjacency.forEach((row, column, value) ->
                edges.addAll(value == 0 ? Set.of() : Set.of(Math.min(row, column) + "-" + Math.max(row, column))));
        assertThat(edges).containsExactly("0-1", "0-2", "1-2", "2-3");
    }

    @Test
    void anOrLibraryFileGivesMeansDeviationsAndCorrelations() {
        Dataset data = load(Layout.ASSETS, " 2| .1 .2| .3 .4| 1 1 1| 1 2 .5| 2 2 1", "input=or-library")
                .data();
        assertThat(Stream.of("means", "deviations", "data")
                        .map(name -> Arrays.toString(data.matrix(name).column(0))))
                .containsExactly("[0.1, 0.3]", "[0.2, 0.4]", "[1.0, 0.5]");
    }

    @Test
    void standardInputIsAFile() {
        InputStream original = System.in;
        try {
            System.setIn(new ByteArrayInputStream(Writers.compressed("gz", Writers.utf8("1,2\n3,4\n"))));
            assertThat(DataFiles.load(Layout.ROWS, "-", ReadOptions.of(Map.of()))
                            .summary())
                    .isEqualTo("Read standard input: 2 rows, 2 columns, no header.");
        } finally {
            System.setIn(original);
        }
    }
}
