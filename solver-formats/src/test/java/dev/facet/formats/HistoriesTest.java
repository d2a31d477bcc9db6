package dev.facet.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.facet.core.Layout;
import dev.facet.core.kernel.Draws;
import dev.facet.formats.load.Loaded;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Prices and returns as they are downloaded. */
class HistoriesTest extends WithFiles {
    static final String FRENCH =
            "Made up, from prose, with commas, and 3 numbers.|Missing data are -99.99.||  Value Weighted -- Monthly|,Mills,Boats,Wires"
                    + "|200001,   1.50, -99.99, 2.10|200002,  -2.25,   3.10, 0.40|200003,   0.75,  -1.20, 1.00||| Annual: January-December |,Mills,Boats,Wires"
                    + "|2000,  11.5, 12.5, 1|2001,  -3.5, 4.5, 2||Copyright 2024 Nobody";
    static final String STACKED = "Price,Adj Close,Adj Close,Close,Close,Volume,Volume|Ticker,A,B,A,B,A,B|Date,,,,,,"
            + "|2024-01-02,10,20,11,21,5,5|2024-01-03,12,19,13,20,5,5|2024-01-04,11,22,12,23,5,5";
    static final String LONG =
            "date,symbol,close,adjusted|2024-01-02,A,11,10|2024-01-03,A,13,12|2024-01-04,A,12,11|2024-01-04,B,23,22|2024-01-03,B,20,19|2024-01-02,B,21,20";

    @ParameterizedTest
    @ValueSource(
            strings = {
                STACKED,
                LONG,
                ",Close,Close,Open,Open|,A,B,A,B|2024-01-02,10,20,1,1|2024-01-03,12,19,1,1|2024-01-04,11,22,1,1",
                "Date,Close,Close,Open,Open|,A,B,A,B|2024-01-02,10,20,1,1|2024-01-03,12,19,1,1|2024-01-04,11,22,1,1",
                "Ticker,A,A,B,B|Price,Open,Close,Open,Close|Date,,,,|2024-01-02,1,10,1,20|2024-01-03,1,12,1,19|2024-01-04,1,11,1,22",
                "Price,Close,,Open,|Ticker,A,B,A,B|Date,,,,|2024-01-02,10,20,1,1|2024-01-03,12,19,1,1|2024-01-04,11,22,1,1",
                "Index,A.Open,A.Close,A.Adjusted,B.Open,B.Close,B.Adjusted|2024-01-02,1,1,10,1,1,20|2024-01-03,1,1,12,1,1,19|2024-01-04,1,1,11,1,1,22",
                "Date,Close_A,Close_B,Volume_A,Volume_B|2024-01-02,10,20,1,1|2024-01-03,12,19,1,1|2024-01-04,11,22,1,1",
                "Wert;Tag;Papier|10,0;02.01.2024;A|20,0;02.01.2024;B|12,0;03.01.2024;A|19,0;03.01.2024;B|11,0;04.01.2024;A|22,0;04.01.2024;B",
                "Date,A,B,FAILED|2024-01-02 00:00:00-05:00,10,20,|2024-01-03 00:00:00-05:00,12,19,|2024-01-04 00:00:00-05:00,11,22,",
                "Date,A,B|2024-01-02T16:00 EST,10,|2024-01-02T15:00+09,,20|2024-01-03T16:00 EST,12,|2024-01-03T15:00+09,,19|2024-01-04T16:00 EST,11,|2024-01-04T15:00+09:00[Asia/Tokyo],,22"
            })
    void everyShapeGivesTheSameHistory(String content) {
        Loaded loaded = load(Layout.ASSETS, content);
        assertThat(columns(loaded, "data")).isDeepEqualTo(new double[][] {{10, 12, 11}, {20, 19, 22}});
        assertThat(loaded.data().text("columns")).containsExactly("A", "B");
        assertThat(loaded.data().text("dates")).containsExactly("2024-01-02", "2024-01-03", "2024-01-04");
    }

    @Test
    void anotherFieldCanBeNamed() {
        for (String content : List.of(STACKED, LONG)) {
            assertThat(columns(load(Layout.ASSETS, content, "price=close"), "data")[0])
                    .containsExactly(11, 13, 12);
        }
    }

    @Test
    void theHourThatTheClocksRepeatKeepsItsPlace() {
        assertThat(load(Layout.ASSETS, "Time,A,B|2024-11-03 01:30-04:00,1,2|2024-11-03 01:30-05:00,3,4")
                        .data()
                        .text("dates"))
                .containsExactly("2024-11-03T05:30:00", "2024-11-03T06:30:00");
    }

    /** Newest first, in an order of its own, and under names that say nothing. */
    private static String quotes(long seed, double[] adjusted) {
        Draws draws = new Draws(seed, 0);
        StringBuilder rows = new StringBuilder();
        double close = 100;
        for (int day = 0; day < adjusted.length; day++) {
            double open = close + 0.4 * draws.normal();
            close = open + draws.normal();
            adjusted[day] = close * (day < 20 ? 0.998 : 1);
            rows.insert(
                    0,
                    Stream.of(
                                    LocalDate.of(2024, 1, 1).plusDays(day),
                                    Math.max(open, close) + 0.3,
                                    close,
                                    1000 + day,
                                    open,
                                    adjusted[day],
                                    Math.min(open, close) - 0.3)
                            .map(Object::toString)
                            .collect(Collectors.joining(",", "|", "")));
        }
        return "p\u00e4iv\u00e4,ylin,p\u00e4\u00e4t\u00f6s,vaihto,avaus,oikaistu,alin" + rows;
    }

    @Test
    void oneAssetsQuotesAreKnownByTheirValuesAndSeveralFilesAreSeveralAssets() {
        double[][] adjusted = new double[2][40];
        List<String> files =
                List.of(file("BRK.B.csv", quotes(1, adjusted[0])), file("KONE.txt", quotes(2, adjusted[1])));
        assertThatThrownBy(() -> DataFiles.load(Layout.ASSETS, files.get(0), options()))
                .hasMessageContaining("one asset");
        Loaded loaded = DataFiles.load(Layout.ASSETS, files, options());
        assertThat(loaded.data().text("columns")).containsExactly("BRK.B", "KONE");
        assertThat(columns(loaded, "data")).isDeepEqualTo(adjusted);
    }

    @Test
    void assetsThatKeepTheirOrderOrAreNamedLikeFieldsStayAssets() {
        Draws draws = new Draws(1, 0);
        String rows = IntStream.range(0, 30)
                .mapToObj(day -> "|" + (day + 1)
                        + IntStream.of(20, 50, 52, 300)
                                .mapToObj(level -> "," + (level + draws.normal()))
                                .collect(Collectors.joining()))
                .collect(Collectors.joining());
        assertThat(load(Layout.ASSETS, "day,OPEN,LOW,KO,LAST" + rows).data().text("columns"))
                .hasSize(4);
        String trackers = IntStream.range(0, 30)
                .mapToObj(day -> "|" + (day + 1)
                        + IntStream.range(100, 104)
                                .mapToObj(level -> "," + (level + 2 * (day % 2)))
                                .collect(Collectors.joining()))
                .collect(Collectors.joining());
        assertThat(load(Layout.ASSETS, "day,a,b,c,d" + trackers).data().text("columns"))
                .hasSize(4);
    }

    @Test
    void frenchsFilesGiveTheirFirstTableOrTheNamedOne() {
        Loaded first = load(Layout.ASSETS, FRENCH);
        assertThat(columns(first, "data")[1]).containsExactly(Double.NaN, 3.1, -1.2);
        assertThat(first.parameters()).isEqualTo(Map.of("input", "returns"));
        assertThat(first.summary())
                .contains("first of 2 tables", "2 'Annual: January-December'", "in percent", "1 cell of -99.99");
        for (String part : List.of(":annual", ":2")) {
            assertThat(columns(
                            DataFiles.load(
                                    Layout.ASSETS,
                                    file("data", FRENCH.replace("|200003", "|200003, 1, 1, 1".repeat(300) + "|200003"))
                                            + part,
                                    options()),
                            "data")[0])
                    .containsExactly(11.5, -3.5);
        }
        assertThatThrownBy(() -> DataFiles.load(Layout.ASSETS, file("data", FRENCH) + ":weekly", options()))
                .hasMessageContaining("1 'Value Weighted -- Monthly'");
    }

    @Test
    void crspsReturnsArePreferredToItsUnadjustedPrices() {
        Loaded loaded = load(
                Layout.ASSETS,
                "PERMNO,date,TICKER,PRC,RET|1,20230102,A,100,C|1,20230103,A,50,0.01|1,20230104,AA,51,0.02|2,20230102,B,9,-66|2,20230103,B,9,0.03|2,20230104,B,9,0.04");
        assertThat(loaded.parameters()).isEqualTo(Map.of("input", "returns"));
        assertThat(Arrays.deepToString(columns(loaded, "data"))).isEqualTo("[[NaN, 0.01, 0.02], [NaN, 0.03, 0.04]]");
    }
}
