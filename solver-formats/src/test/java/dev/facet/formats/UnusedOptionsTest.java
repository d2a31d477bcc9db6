package dev.facet.formats;

import static org.assertj.core.api.Assertions.assertThat;

import dev.facet.core.BadInputException;
import dev.facet.core.Layout;
import dev.facet.core.Parameter;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.formats.load.Loaded;
import dev.facet.formats.source.ReadOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Every option of reading changes what is read, or is named. */
class UnusedOptionsTest extends WithFiles {
    private static final String TABLE = "a,b,c|1,2,1.500|2,5,4|3,4,9";
    private static final String SQUARE = "a,b,c|4,1,2|1,5,3|2,0,6";

    /** The file is clean, so these have nothing to act on, and the answer is what they ask for. */
    private static final Set<String> SAFEGUARDS = Set.of("drop-missing", "inflate-limit");

    @Test
    void everyOptionOfEveryLayoutChangesTheDataOrIsNamed() throws IOException {
        String npy = Files.write(
                        folder.resolve("npy"),
                        Writers.all(DenseMatrix.ofColumns(
                                        new double[] {1, 2, 3}, new double[] {2, 0, 5}, new double[] {7, 4, 1}))
                                .get("npy"))
                .toString();
        for (Layout layout : Layout.values()) {
            for (List<String> sample : samples(layout, npy)) {
                String plain = outcome(layout, sample.get(0), sample.subList(1, sample.size()));
                assertThat(plain).startsWith("Dataset").doesNotContain("not used");
                for (Parameter option : Stream.concat(
                                ReadOptions.COMMON.stream(), DataFiles.parameters(layout).stream())
                        .toList()) {
                    if (!SAFEGUARDS.contains(option.name())
                            && sample.stream().noneMatch(given -> given.startsWith(option.name() + "="))) {
                        assertThat(values(option)
                                        .map(value -> outcome(
                                                layout,
                                                sample.get(0),
                                                Stream.concat(
                                                                sample.stream().skip(1),
                                                                Stream.of(option.name() + "=" + value))
                                                        .toList())))
                                .as("%s of %s for %s", option.name(), sample, layout)
                                .anyMatch(outcome -> !outcome.equals(plain));
                    }
                }
            }
        }
    }

    @Test
    void anOptionThatDoesNotApplyIsNamedWithTheReason() {
        assertThat(load(
                                Layout.ROWS,
                                TABLE,
                                "index-base=0",
                                "date-order=dmy",
                                "join=position",
                                "drop-missing=true",
                                "header=yes")
                        .warnings())
                .containsExactlyInAnyOrder(
                        "--index-base was not used: there is no LIBSVM file.",
                        "--date-order was not used: no column was read as dates.",
                        "--join was not used: there is no further file whose rows could be joined.");
        assertThat(load(Layout.ASSETS, SQUARE, "input=covariance", "price=a", "drop-missing=true")
                        .warnings())
                .hasSize(2);
    }

    private List<List<String>> samples(Layout layout, String npy) {
        String table = file("table", TABLE);
        String square = file("square", SQUARE);
        return switch (layout) {
            case SUPERVISED -> List.of(List.of(table), List.of(npy), List.of(file("libsvm", "1 1:2 2:1|2 2:3|4 1:1")));
            case LABELLED -> List.of(List.of(file("labelled", "a,b,c|1,2,0|2,5,1|3,4,1")));
            case ROWS -> List.of(List.of(table), List.of(npy));
            case QUADRATIC -> List.of(List.of(square), List.of(file("qps", LayoutsTest.QPS)));
            case PENCIL -> List.of(List.of(npy));
            case ASSETS ->
                List.of(
                        List.of(table),
                        List.of(square, "input=covariance"),
                        List.of(file("or", "2|.1 .2|.3 .4|1 1 1|1 2 .5|2 2 1"), "input=or-library"));
            case PANEL -> List.of(List.of(table, "unit=a", "time=b", "outcome=c"));
            case GRAPH ->
                List.of(List.of(file("dimacs", "p edge 3 2|e 1 2|e 2 3")), List.of(file("edges", "1,2|2,3|3,5")));
        };
    }

    private Stream<String> values(Parameter option) {
        return switch (option.kind()) {
            case FLAG -> Stream.of("true");
            case CHOICE -> option.choices().stream();
            default -> Stream.of(option.name().equals("encoding") ? "UTF-16" : "2", file("vector", "5|6|8"));
        };
    }

    /** The data and the warnings, or the refusal. */
    private static String outcome(Layout layout, String file, List<String> options) {
        try {
            Loaded loaded = DataFiles.load(layout, file, options(options.toArray(String[]::new)));
            return "Dataset " + loaded.data().texts()
                    + loaded.data().matrices().keySet().stream()
                            .map(name -> name + Arrays.deepToString(columns(loaded, name)))
                            .toList()
                    + loaded.warnings();
        } catch (BadInputException refused) {
            return refused.getMessage();
        }
    }
}
