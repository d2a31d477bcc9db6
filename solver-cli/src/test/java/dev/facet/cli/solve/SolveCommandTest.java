package dev.facet.cli.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonObject;
import dev.facet.cli.Outcome;
import dev.facet.cli.StubServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SolveCommandTest {
    @RegisterExtension
    final StubServer server = new StubServer();

    @TempDir
    Path scratch;

    private String file(String name, String content) throws IOException {
        return Files.writeString(scratch.resolve(name), content).toString();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "lasso --tau 1|a,b,y;1,2,3;2,,5|bad.csv, line 3, column 'b': the cell is empty",
                "lasso --tau 1 --target z|a,b,y;1,2,3|The columns are a, b, y",
                "lasso --tau 1|a,b,y;1,2,3;2,,5|--impute mean",
                "lasso --tau 1|a,b,y;1,2,3;2,x,5;3,4,5|line 3, column 'b': 'x' is not a finite number",
                "lasso --categories z|a,y;1,2;3,5|no column 'z' for --categories",
                "least-squares|a,b,y;1,u,3;2,v,5|Leave the column out with --ignore",
                "lasso|a,y;1,yes;3,no|this last column was taken as the target",
                "lasso --target y|a,y;1,yes;3,no|is the target. Name another with --target, code it as numbers, or solve logistic",
                "lasso --sample-weights w|a,w,y;1,low,2;3,high,5|Code it as numbers, or name another",
                "lasso --tau 1|a,b,y;1,,3;2,,5|as is the whole column. Leave it out with --ignore 'b'",
                "lasso --tau -1|a,y;1,2;3,5|tau",
                "logistic --tau 1|a,y;1,1;2,2;3,3|line 4, column 'y': this is a third label",
                "lasso --scal none|a,y;1,2|Did you mean --scale"
            })
    void badInputIsOneMessageAndNothingIsSent(String command, String content, String message) throws IOException {
        Outcome outcome = server.facet("solve " + command, file("bad.csv", content.replace(';', '\n')))
                .expecting(2);
        assertThat(outcome.err()).contains(message).doesNotContain("\tat ");
        assertThat(server.requests()).isEmpty();
    }

    @Test
    void namesFromAFileStayText() throws IOException {
        String data = file("names.csv", "=cmd(),\033[2J<b>,y\n1,0,1\n0,1,2\n1,1,3.5\n");
        Path weights = scratch.resolve("weights.csv");
        Outcome outcome = server.facet("solve lasso --tau 9", data, "--out", weights.toString())
                .expecting(0);
        assertThat(outcome.out() + outcome.err()).doesNotContain("\033").contains("\\u001b[2J<b>");
        assertThat(Files.readString(weights)).contains("\n'=cmd(),");
    }

    @Test
    void aLocalSolveNeedsNoServerAndHasNoId() throws IOException {
        JsonObject run = Outcome.of("solve ball --local --json", file("points.csv", "0,0\n6,0\n0,8\n"))
                .expecting(0)
                .json();
        assertThat(run.getAsJsonObject("details").get("radius").getAsDouble()).isCloseTo(5, within(1e-9));
        assertThat(run.get("run").isJsonNull()).isTrue();
    }

    @Test
    void aSolveThatStopsEarlyExitsWithThree() {
        Outcome outcome = Outcome.of("solve qp --generate n=50 --method fw --tol 0 --max-iterations 7 --local --json")
                .expecting(3);
        assertThat(outcome.text("status")).isEqualTo("iteration_limit");
        assertThat(outcome.text("iterations")).isEqualTo("7");
    }

    @Test
    void aWrittenResultIsAWarmStart() {
        String houses = "solve lasso ../examples/houses.csv --scale standard --tau 120 --local --json";
        String result = scratch.resolve("result.json").toString();
        assertThat(Outcome.of(houses, "--out", result).expecting(0).text("iterations"))
                .isNotEqualTo("0");
        assertThat(Outcome.of(houses, "--warm-start", result).expecting(0).text("iterations"))
                .isEqualTo("0");
    }

    @Test
    void crossValidationShowsHowFarItIsAndHowWellItPredicts() {
        Outcome outcome = Outcome.of("solve logistic ../examples/churn.csv --scale standard --local")
                .expecting(0);
        assertThat(outcome.err())
                .containsPattern("cross-validation 3 of about \\d+ +lambda \\S+ +held out loss \\S+ +support \\d");
        assertThat(outcome.out()).contains("held out loss", "held out accuracy");
    }

    @Test
    void theWeightsThatItWroteAreAStartThatNeedsNoStep(@TempDir Path scratch) {
        String weights = scratch.resolve("weights.csv").toString();
        for (String problem : List.of(
                "lasso ../examples/houses.csv --target price --scale standard --tau 90",
                "ball ../examples/towns.csv",
                "portfolio ../examples/prices.csv --max-gross 1.2",
                "synthetic-control ../examples/regions.csv --unit region --time year --outcome sales --treated Northmoor --treated Woodend --start 2018")) {
            Outcome.of("solve " + problem + " --local --out", weights).expecting(0);
            String first = Outcome.of("solve " + problem + " --local --warm-start", weights)
                    .expecting(0)
                    .err();
            assertThat(first).as(problem).contains("iteration 0").doesNotContain("iteration 1 ");
        }
    }

    @Test
    void whatIsNotUsedIsNamedEvenBesideJson() {
        Outcome outcome = Outcome.of(
                        "solve lasso ../examples/houses.csv --local --json --scale standard --tau 5 --tau 9 --tol 1e-7 --tol 1e-7 --folds 3 --index-base 0")
                .expecting(0);
        assertThat(outcome.err().lines().filter(line -> line.startsWith("Warning: ")))
                .satisfiesExactly(
                        line -> assertThat(line).contains("--tau '5' was not used"),
                        line -> assertThat(line).contains("--index-base was not used"),
                        line -> assertThat(line).contains("folds was not used"));
        assertThat(outcome.json().getAsJsonObject("details").get("tau").getAsDouble())
                .isEqualTo(9);
        assertThat(Outcome.of("solve ball --generate n=9,n=12 --local --json")
                        .expecting(0)
                        .err())
                .contains("--generate n '9' was not used");
    }

    @Test
    void aSecondStartIsRefused() {
        assertThat(Outcome.of(
                                "solve synthetic-control ../examples/regions.csv --unit region --time year --outcome sales --treated Northmoor --start 2018 --treated Woodend --start 2016 --local")
                        .expecting(2)
                        .err())
                .contains("--start is given as 2018 and as 2016");
    }
}
