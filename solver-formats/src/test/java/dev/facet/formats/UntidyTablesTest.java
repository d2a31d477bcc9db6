package dev.facet.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.facet.core.Dataset;
import dev.facet.core.Layout;
import dev.facet.formats.load.Loaded;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Headers of numbers, rows of units, codes and signs. */
class UntidyTablesTest extends WithFiles {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "sample,900,902,904|s0,0.9,0.5,0.1|s1,0.6,0.7,0.3|s2,0.2,0.1,0.8",
                "Sorte,900.5,902.5,904.5,906.5|oak,0.9,0.5,0.1,0.3|ash,0.6,0.7,0.3,0.2|elm,0.2,0.1,0.8,0.1",
                "name,7203,6758,9984|oak,0.9,0.5,0.1|ash,0.6,0.7,0.3|elm,0.2,0.1,0.8",
                "when,12,15|2024-01-01,11,14|2024-01-02,13,16|2024-01-03,12,15",
                "Messung;900,5;902,5;904,5;906,5|m1;0,1;0,2;0,3;0,4|m2;0,6;0,7;0,3;0,1|m3;0,2;0,1;0,8;0,5",
                "900,902,904|s0,0.9,0.5,0.1|s1,0.6,0.7,0.3|s2,0.2,0.1,0.8",
                ",900,902|0,0.9,0.5|1,0.6,0.7|2,0.2,0.1"
            })
    void aWordAndThenNumbersIsAHeaderWhereItIsUnlikeTheRows(String content) {
        Loaded loaded = load(Layout.ROWS, content);
        assertThat(loaded.data().matrix("data").rows()).isEqualTo(3);
        assertThat(loaded.summary()).doesNotContain("no header");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Ashby,1,2,3,4|Calder,2,4,6,8|Dent,3,4,5,6",
                "s0,0.9,0.5,0.1|s1,0.6,0.7,0.3|s2,0.2,0.1,0.8",
                "origin,0,0|p1,0.5,0.25|p2,0.75,0.5",
                "year,0.5,1.5|size,0.7,1.1|age,0.2,1.9",
                "USA,331,21400,9834|Fiji,0.9,4.5,18.3|Malta,0.5,14.6,0.3",
                "2024-01-01,100,200|2024-01-02,1.5,2.5|2024-01-03,1.6,2.4"
            })
    void aTableOfNamedRowsKeepsItsFirst(String content) {
        assertThat(load(Layout.ROWS, content).summary()).contains("3 rows", "no header");
    }

    @Test
    void aFirstRowThatMayBeAHeaderIsWarnedOfUntilThatIsSettled() {
        String content = "900,902,904,906|0.9,0.5,0.1,0.3|0.6,0.7,0.3,0.2";
        assertThat(load(Layout.ROWS, content).warnings())
                .singleElement()
                .asString()
                .contains("--header yes");
        assertThat(load(Layout.ROWS, content, "header=no").warnings()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"m,m,kg", "[m],[m],[kg]", "-,cm,", ",km/h,%", "furlongs,stones,bags", "USD,USD,USD", "1,m,kg"})
    void aRowOfUnitsIsLeftOutAndNamed(String units) {
        for (String title : List.of("", "A survey|")) {
            Loaded loaded = load(Layout.ROWS, title + "a,b,c|" + units + "|1,2,3|4,5,6|7,8,9");
            assertThat(loaded.data().text("columns")).containsExactly("a", "b", "c");
            assertThat(columns(loaded, "data")[0]).containsExactly(1, 4, 7);
            assertThat(loaded.summary()).contains("left out the units in line");
        }
    }

    @Test
    void aDirtyFirstRowIsNoRowOfUnits() {
        assertThatThrownBy(() -> load(Layout.ROWS, "n,a|p,oops|q,1|r,2|s,3")).hasMessageContaining("--missing 'oops'");
        assertThatThrownBy(() -> load(Layout.ROWS, "a,b,c|1,m,kg?|4,5,6|7,8,9|1,1,1"))
                .hasMessageContaining("not a finite number");
    }

    @Test
    void codesForAMissingValueHoldInEverySpelling() {
        Loaded loaded =
                load(Layout.ROWS, "a;b|1,5;2|-200,0;3|4;-200|N.D.;5|6;7", "missing=-200,n.d.,-1", "drop-missing=true");
        assertThat(columns(loaded, "data")).isDeepEqualTo(new double[][] {{1.5, 6}, {2, 7}});
        assertThat(loaded.summary()).contains("2 cells of '-200'", "1 cell of 'n.d.'");
        assertThat(loaded.warnings()).containsExactly("--missing '-1' was not used: no cell holds it.");
    }

    @Test
    void aMinusBesideAPlusIsALabelAndALevel() {
        Dataset data = load(Layout.LABELLED, "rh,y|+,-|-,+|NA,+|+,-|-,-", "categories=")
                .data();
        assertThat(data.text("classes")).containsExactly("+", "-");
        assertThat(data.text("levels")).containsExactly("+", "-", "(missing)");
        assertThat(load(Layout.LABELLED, "x,y|1,Aa|2,AA").data().text("classes"))
                .containsExactly("AA", "Aa");
        assertThat(load(Layout.LABELLED, "x,y|1,+|2,-", "positive-class=+").summary())
                .contains("positive class '+'");
    }

    @Test
    void codesAmongNumbersHaveRemediesThatWork() {
        String tickets = "ticket,x,y|101,1,2|A/5 7,2,3|101,3,5|102,4,4|PC 9,5,7|102,6,1|103,7,2|W 1,1,1|103,2,2";
        assertThatThrownBy(() -> load(Layout.SUPERVISED, tickets, "categories="))
                .hasMessageContainingAll("--categories 'ticket'", "--ignore 'ticket'");
        assertThat(load(Layout.SUPERVISED, tickets, "categories=ticket").summary())
                .contains("ticket (6 levels)");
    }

    @Test
    void aTransposedTableMayHaveARowOfLabels() {
        String content = "gene;s1;s2;s3|g1;1,5;2;3|class;ALL;AML;ALL|g2;4;5;1,234";
        assertThatThrownBy(() -> load(Layout.LABELLED, content, "target=class")).hasMessageContaining("--transpose");
        Loaded loaded = load(Layout.LABELLED, content, "target=class", "transpose=true");
        assertThat(columns(loaded, "features")).isDeepEqualTo(new double[][] {{1.5, 2, 3}, {4, 5, 1.234}});
        assertThat(columns(loaded, "target")[0]).containsExactly(0, 1, 0);
        assertThat(load(Layout.ASSETS, "ticker,2024-01-02,2024-01-01|A,1,2|B,3,4", "transpose=true")
                        .data()
                        .text("dates"))
                .containsExactly("2024-01-02", "2024-01-01");
    }

    @ParameterizedTest
    @CsvSource({
        "2020-W53,2020-12-28",
        "2021W01,2021-01-04",
        "2021w1,2021-01-04",
        "2019-W01-2,2019-01-01",
        "W15 2021,2021-04-12",
        "2021-01-04/2021-01-10,2021-01-04"
    })
    void aWeekStandsForItsFirstDay(String week, String day) {
        assertThat(load(Layout.PANEL, "u,t,y|A," + week + ",1", "unit=u", "time=t", "outcome=y")
                        .data()
                        .text("periods"))
                .containsExactly(day);
    }
}
