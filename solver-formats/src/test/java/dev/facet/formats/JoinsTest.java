package dev.facet.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.facet.core.Layout;
import dev.facet.formats.load.Loaded;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How further files meet the main one. */
class JoinsTest extends WithFiles {
    private static final String SIGNATURES = "gene,t,b|CD3,9,1|CD19,1,8|ACTB,5,5";

    private Loaded labelled(String main, String labels, String options) {
        return load(Layout.SUPERVISED, main, (options + " labels=" + file("labels", labels)).split(" ", -1));
    }

    private Loaded unmixed(String spectra, String targets, String options) {
        return load(Layout.SUPERVISED, spectra, (options + " targets=" + file("targets", targets)).split(" ", -1));
    }

    /** In each case the feature x is 1, 2, 3, and its label ten times that. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '~',
            value = {
                "id,x|a,1|b,2|c,3~id,y|c,30|a,10|b,20~''",
                "id,x|a,1|b,2|c,3~sample,y|z,99|c,30|a,10|b,20~''",
                "id,x|a,1|b,2|c,3~y,id|30,c|10,a|20,b~''",
                "id,x|a,1|b,2|c,3~C,30|A,10|B,20~''",
                "id,x|a,1|b,2|c,3~c,a,b|30,10,20~''",
                "id,x|a,1|b,2|c,3~id,c,a,b|y,30,10,20~''",
                "id,x|a,1|b,2|c,3~id,age,y|c,5,30|a,6,10|b,7,20~target=y",
                "id,x|a,1|b,2|c,3~id,age,y|c,5,30|a,6,10|b,7,20~ignore=age",
                "id,x|a,1|q,7|b,2|c,3~id,y|c,30|a,10|b,20~drop-missing=true",
                "id,x|a,1|b,2|c,3~id,y|c,10|a,20|b,30~join=position",
                ",x|a,1|b,2|c,3~,y|c,30|a,10|b,20~''",
                ",x|7,1|2,2|4,3~,y|0,0|1,0|2,20|3,0|4,30|5,0|6,0|7,10~''",
                ",x|7,1|2,2|4,3~,y|0,10|1,20|2,30~''",
                ",x|1,1|2,2|3,3~,y|0,10|1,20|2,30~''",
                "nr,x|17,1|5,2|9,3~nr,y|5,20|9,30|17,10~ignore=nr",
                "id,x|101,1|102,2|A7,3~id,y|A7,30|102,20|101,10~''",
                "id,x|1.1,1|1.10,2|1.2,3~id,y|1.10,20|1.2,30|1.1,10~''",
                "id,x|99,1|98,2|5,99|97,3~id,y|97,30|5,0|98,20|99,10~missing=99 drop-missing=true",
                "id,x|17,1|5,2|9,3~5,20|9,30|17,10~''",
                "id,x|1152921504606846976,1|1152921504606846977,2|1152921504606846978,3~id,y|1152921504606846978,30|1152921504606846977,20|1152921504606846976,10~''",
                ",x|1152921504606846976,1|1152921504606846977,2|1152921504606846978,3~,y|1152921504606846978,30|1152921504606846977,20|1152921504606846976,10~''",
                "t,x|2020-06-24 12:00+02:00,1|2020-06-24 13:00+02:00,2|2020-06-24 14:00+02:00,3~t,y|2020-06-24T10:00Z,10|2020-06-24T11:00Z,20|2020-06-24T12:00Z,30|2020-06-24T13:00Z,0|2020-06-24T14:00Z,0~''",
                "t,x|2020-10-25T02:00+02:00,1|2020-10-25T02:00+01:00,2|2020-10-25T03:00+01:00,3~t,y|2020-10-25 03:00:00+01:00,30|2020-10-25 02:00:00+01:00,20|2020-10-25 02:00:00+02:00,10~''",
                "t,x|2020-06-24 00:00-04:00,1|2020-06-25 00:00-04:00,2|2020-06-26 00:00-04:00,3~t,y|2020-06-26T00:00Z,30|2020-06-25T00:00Z,20|2020-06-24T00:00Z,10~''",
                "t,x|2020-06-24,1|2020-06-25,2|2020-06-26,3~t,y|2020-06-26 16:00,30|2020-06-25 16:00,20|2020-06-24 16:00,10~''",
                "t,x|2020-01-31,1|2020-02-29,2|2020-03-31,3~t,y|2020-03,30|2020-02,20|2020-01,10~''",
                "id,x|17,1|5,2|9,3~id,y|5,20|9,30|17,10~ignore=id",
                "PatientID,x|17,1|5,2|9,3~subject,y|5,20|9,30|17,10~''",
                "x|1|2|3~sample,y|1,10|2,20|3,30~''",
                "x|1|2|3~sample,y|1,10|2,20|3,30~ignore=sample",
                "day,x|2024-01-30,1|2024-01-31,2|2024-02-01,3~date,y|01.02.2024,30|31.01.2024,20|30.01.2024,10~''",
                "gene,a,b,c|x,1,2,3~id,y|c,30|a,10|b,20~transpose=true",
                "a,b,c|x,1,2,3~id,y|c,30|a,10|b,20~transpose=true",
                "gene,about,a,b,c|x,kinase,1,2,3|z,other,0,0,1~id,y|c,30|a,10|b,20~transpose=true ignore=z",
                "1,2,3~10|20|30~transpose=true"
            })
    void everyRowGetsItsOwnLabel(String main, String labels, String options) {
        Loaded loaded = labelled(main, labels, options);
        assertThat(columns(loaded, "features")).isDeepEqualTo(new double[][] {{1, 2, 3}});
        assertThat(columns(loaded, "target")[0]).containsExactly(10, 20, 30);
        assertThat(loaded.warnings()).isEmpty();
    }

    @Test
    void numbersThatNameTheAssetsAreNoMeans() {
        for (String means : List.of("9984,0.3|6758,0.2|7203,0.1", "9984,6758,7203|0.3,0.2,0.1")) {
            Loaded loaded = load(
                    Layout.ASSETS,
                    "Date,7203,6758,9984|2024-01-02,1.5,2.5,3.5|2024-01-03,1.6,2.4,3.7|2024-01-04,1.7,2.6,3.6",
                    "means=" + file("means", means));
            assertThat(columns(loaded, "means")[0]).containsExactly(0.1, 0.2, 0.3);
        }
    }

    @Test
    void aFirstRowOfCodesIsNoHeader() {
        Loaded loaded = labelled(
                "sex,x,z|m,<LOD,<LOD|m,1,2|f,2,5|m,4,4|f,5,1",
                "1|2|3|4|5",
                "categories= missing=<LOD drop-missing=true");
        assertThat(loaded.data().text("columns")).containsExactly("sex", "x", "z");
        assertThat(columns(loaded, "target")[0]).containsExactly(2, 3, 4, 5);
    }

    @Test
    void aFeatureThatBothFilesHaveIsKeptOrNamed() {
        String main = "age,x|17,1|5,2|9,3";
        for (String options : List.of("target=y", "target=y join=position")) {
            assertThat(labelled(main, "age,y|17,10|5,20|9,30", options).data().text("columns"))
                    .containsExactly("age", "x");
        }
        Loaded reordered = labelled(main, "age,y|5,20|9,30|17,10", "");
        assertThat(columns(reordered, "target")[0]).containsExactly(10, 20, 30);
        assertThat(reordered.warnings()).singleElement().asString().contains("'age' joins the rows");
        Loaded pure = unmixed("V1,V2|9,1|1,8|5,5", "V1,V2|9,2|1,7|5,5", "");
        assertThat(pure.data().text("columns")).containsExactly("V1", "V2");
        assertThat(pure.data().text("targets")).containsExactly("V1", "V2");
    }

    @Test
    void aRowMayBeNamedByTwoColumnsOrShareItsName() {
        assertThat(columns(
                        labelled(
                                "firm,year,x|a,2001,1|a,2002,2|b,2001,3",
                                "firm,year,y|b,2001,30|a,2002,20|a,2001,10",
                                "categories="),
                        "target")[0])
                .containsExactly(10, 20, 30);
        Loaded repeated = labelled("firm,x|a,1|b,2|a,3", "firm,y|b,20|a,10", "categories=");
        assertThat(columns(repeated, "target")[0]).containsExactly(10, 20, 10);
        assertThat(repeated.data().text("columns")).containsExactly("firm", "x");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '~',
            quoteCharacter = '^',
            value = {
                "id,x|a,1|b,2|c,3~id,y|p,1|q,2|r,3~^^~meet none of the 3 rows~--join position",
                "id,x|a,1|b,2|c,3~id,y|a,1|c,2|r,3~^^~lacks 'b'~--drop-missing",
                "id,x|a,1|b,2|c,3~id,y|1,1|2,2|3,3~^^~meet none~--join position",
                "id,x|a,1|b,2|c,3~id,y|b,1|a,2|c,3|a,4~^^~'a' stands in both line 3 and line 5~--join position",
                ",id,x|0,a,1|1,b,2|2,c,3~,id,y|0,c,1|1,a,2|2,r,3~^^~lacks 'b'~--drop-missing",
                "t,x|2020-06-24 10:00+02:00,1|2020-06-24 11:00+02:00,2~t,y|2020-06-24 10:00Z,1|2020-06-24 11:00Z,2~^^~meet none~--join position",
                "x|1|2|3~id,y|a,1|b,2|c,3~join=names~needs names~--join position",
                ",x|0,1|1,2|2,3~,y|0,1|1,2|2,3|3,4~^^~lengths differ~one row for each",
                "gene,a,b,c|x,1,2,3|z,4,5,6~id,y|a,1|b,2|c,3~^^~columns~--transpose",
                "a,b,c|1,2,3|4,5,6|7,8,9~id,y|a,1|b,2|c,3~^^~columns~--transpose",
                "x|1|2~1|2~ignore=nothing~no column 'nothing'~--ignore"
            })
    void namesThatDoNotMeetAreRefusedWithARemedy(
            String main, String labels, String options, String cause, String remedy) {
        assertThatThrownBy(() -> labelled(main, labels, options)).hasMessageContainingAll(cause, remedy);
    }

    @Test
    void aDoubtfulPairingIsWarnedOf() {
        assertThat(labelled(",x|2,3|0,1|1,2", ",y|0,10|1,20|2,30", "").warnings())
                .singleElement()
                .asString()
                .contains("--join position");
        assertThat(labelled("id,x|1,1|2,2|3,3", "id,y|7,10|8,20|9,30", "ignore=id")
                        .warnings())
                .singleElement()
                .asString()
                .contains("paired by position");
    }

    @Test
    void classesAndWeightsAreJoinedToo() {
        Loaded loaded = load(
                Layout.LABELLED,
                "id,x|a,1|b,2|c,3",
                "labels=" + file("labels", "c,yes|z,maybe|a,no|b,no"),
                "sample-weights=" + file("weights", "id,w|b,2|c,3|a,1"));
        assertThat(columns(loaded, "target")[0]).containsExactly(0, 0, 1);
        assertThat(columns(loaded, "sample_weights")[0]).containsExactly(1, 2, 3);
        assertThat(loaded.summary()).contains("3 of its 4 rows met by name", "3 of its 3 rows met by name");
        Loaded rows = load(Layout.ROWS, "id,x|a,1|b,2|c,3", "sample-weights=" + file("weights", "id,w|b,2|c,3|a,1"));
        assertThat(columns(rows, "sample_weights")[0]).containsExactly(1, 2, 3);
        assertThat(rows.data().text("rows")).containsExactly("a", "b", "c");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '~',
            value = {
                SIGNATURES + "~gene,s|ACTB,3|CD19,2|CD3,1~''",
                SIGNATURES + "~,s|ACTB,3|XIST,0|CD19,2|CD3,1~''",
                SIGNATURES + "~sample,ACTB,XIST,CD19,CD3|s,3,0,2,1~''",
                SIGNATURES + "~gene,s|u,1|v,2|w,3~join=position",
                "entrez,t,b|915,9,1|930,1,8|60,5,5~entrez,s|60,3|915,1|930,2~''",
                "nr,t,b|915,9,1|930,1,8|60,5,5~nr,s|60,3|915,1|930,2~''",
                "year,t,b|2001,9,1|2002,1,8|2003,5,5~year,s|2003,3|2002,2|2001,1~''",
                "nm,t,b|400,9,1|500,1,8|600,5,5~nm,s|400,1|450,0|500,2|600,3~''",
                "nm,t,b|400,9,1|500,1,8|600,5,5~nm,s|600,3|500,2|400,1~join=names",
                "nm,t,b|400,9,1|500,1,8|600,5,5~nm,s|600,1|500,2|400,3~join=position"
            })
    void everyBandGetsItsOwnTarget(String spectra, String targets, String options) {
        Loaded loaded = unmixed(spectra, targets, options);
        assertThat(columns(loaded, "features")).isDeepEqualTo(new double[][] {{9, 1, 5}, {1, 8, 5}});
        assertThat(columns(loaded, "target")).isDeepEqualTo(new double[][] {{1, 2, 3}});
    }

    @Test
    void aColumnOfReadingsIsNoNameForSharingAHeading() {
        assertThat(columns(unmixed("V1,V2|90,1|10,8|50,5", "V1,V2|7,1|3,2|4,3", ""), "target"))
                .hasDimensions(2, 3);
    }

    @Test
    void vectorsAndMatricesMeetTheColumnsByName() {
        String prices = "date,A,B|2024-01-01,1,2|2024-01-02,2,3";
        assertThat(columns(load(Layout.ASSETS, prices, "means=" + file("means", "ticker,mean|Z,9|b,2|A,1")), "means")[
                        0])
                .containsExactly(1, 2);
        assertThatThrownBy(() -> load(Layout.ASSETS, prices, "means=" + file("means", "ticker,mean|P,1|Q,2")))
                .hasMessageContaining("--join position");
        assertThat(columns(
                        load(
                                Layout.ASSETS,
                                "2|.1 .2|.3 .4|1 1 1|1 2 .5|2 2 1",
                                "input=or-library",
                                "means=" + file("means", "5|6")),
                        "means")[0])
                .containsExactly(5, 6);
        assertThat(columns(
                        load(Layout.PENCIL, ",p,q|p,1,0|q,0,1", "metric=" + file("metric", ",q,p|q,5,1|p,1,3")),
                        "metric"))
                .isDeepEqualTo(new double[][] {{3, 1}, {1, 5}});
    }
}
