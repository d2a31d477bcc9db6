package dev.facet.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.facet.core.BadInputException;
import dev.facet.core.Layout;
import dev.facet.core.kernel.Draws;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.formats.load.Loaded;
import dev.facet.formats.source.ReadOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class RoundTripTest {
    private static DenseMatrix matrix(long seed) {
        Draws draws = new Draws(seed, 0);
        int rows = 3 + draws.below(12);
        return DenseMatrix.ofColumns(Stream.generate(() -> DoubleStream.generate(() -> switch (draws.below(4)) {
                            case 0 -> 0;
                            case 1 -> draws.below(2_000_000) / 1000.0;
                            case 2 -> draws.normal() * Math.pow(10, draws.below(600) - 300);
                            default -> draws.normal();
                        })
                        .limit(rows)
                        .toArray())
                .limit(2 + draws.below(6))
                .toArray(double[][]::new));
    }

    private static Loaded load(Layout layout, byte[] content, Map<String, String> options) throws IOException {
        Path file = Files.write(Files.createTempFile("facet", ""), content);
        try {
            return DataFiles.load(layout, file.toString(), ReadOptions.of(options));
        } finally {
            Files.delete(file);
        }
    }

    @Property(seed = "1", tries = 40)
    void everyFormatReadsBackBitForBitWithoutAnExtension(@ForAll long seed) throws IOException {
        DenseMatrix matrix = matrix(seed);
        for (Map.Entry<String, byte[]> file : Writers.all(matrix).entrySet()) {
            assertThat(load(Layout.ROWS, file.getValue(), Map.of())
                            .data()
                            .matrix("data")
                            .toDense()
                            .columnArrays())
                    .as(file.getKey())
                    .isDeepEqualTo(matrix.columnArrays());
        }
    }

    @Property(seed = "2", tries = 60)
    void aMutatedFileGivesACleanRefusalOrAResult(@ForAll long seed) throws IOException {
        Draws draws = new Draws(seed, 1);
        Map<Layout, List<byte[]>> samples = new EnumMap<>(Map.of(
                Layout.SUPERVISED,
                List.copyOf(Writers.all(matrix(seed)).values()),
                Layout.QUADRATIC,
                List.of(Writers.utf8(LayoutsTest.QPS)),
                Layout.GRAPH,
                List.of(
                        Writers.utf8("c x\np edge 3 2\ne 1 2\ne 2 3\n"),
                        Writers.utf8("a b\nb c\n"),
                        Writers.utf8("3 2\n1 2\n2 3\n"),
                        Writers.logicalSparse()),
                Layout.ASSETS,
                List.of(Writers.utf8("date,a\n2024-01-31,1\n\"Feb 29, 2024\",2\n31/03/2024 10:00,3\n")),
                Layout.LABELLED,
                List.of(Writers.utf8("a,y\n1,yes\n\"2\",no\n"))));
        List<byte[]> histories = new ArrayList<>(samples.get(Layout.ASSETS));
        Stream.of(HistoriesTest.FRENCH, HistoriesTest.STACKED, HistoriesTest.LONG)
                .forEach(text -> histories.add(Writers.utf8(text.replace('|', '\n'))));
        try (Stream<Path> typed = Files.list(TypedFilesTest.SAMPLES)) {
            for (Path path : typed.sorted().toList()) {
                histories.add(Files.readAllBytes(path));
            }
        }
        samples.put(Layout.ASSETS, histories);
        samples.put(
                Layout.ROWS,
                Stream.of(ArffTest.DENSE, ArffTest.SPARSE, "sample,900,902|s0,0.9,0.5|s1,0.6,0.7", "a,b|m,kg|1,2|3,4")
                        .map(text -> Writers.utf8(text.replace('|', '\n')))
                        .toList());
        samples.put(Layout.PANEL, List.of(Writers.utf8(ShapesTest.WIDE.replace('|', '\n'))));
        for (Map.Entry<Layout, List<byte[]>> kind : samples.entrySet()) {
            for (byte[] sample : kind.getValue()) {
                for (int round = 0; round < 6; round++) {
                    try {
                        assertThat(load(kind.getKey(), mutated(sample, draws), Map.of())
                                        .summary())
                                .startsWith("Read ");
                    } catch (BadInputException refusal) {
                        assertThat(refusal).hasMessageContaining("facet");
                    }
                }
            }
        }
    }

    static byte[] mutated(byte[] sample, Draws draws) {
        byte[] copy = Arrays.copyOf(sample, draws.below(5) == 0 ? 1 + draws.below(sample.length) : sample.length);
        for (int change = draws.below(4); change >= 0; change--) {
            copy[draws.below(copy.length)] =
                    (byte) (draws.below(2) == 0 ? draws.below(256) : "\n\",; \t:-9e#".charAt(draws.below(11)));
        }
        return copy;
    }

    @Test
    void aLogicalSparseMatrixHasOneByteAnEntryWhateverItsTagSays() throws IOException {
        assertThat(load(Layout.ROWS, Writers.logicalSparse(), Map.of())
                        .data()
                        .matrix("data")
                        .toDense()
                        .columnArrays())
                .isDeepEqualTo(new double[][] {{0, 1}, {1, 0}});
    }

    @Test
    void claimsFarBeyondTheFileAreRefused() {
        Stream.of(
                        Writers.utf8("%%MatrixMarket matrix array real general\n100000 100000\n1\n"),
                        Writers.utf8("%%MatrixMarket matrix coordinate real general\n2000000000 2000000000 1\n1 1 1\n"),
                        Writers.utf8("1 2000000000:1\n"),
                        Writers.npy(
                                "{'descr': '<f8', 'fortran_order': False, 'shape': (9000, 9000, 9000), }", new byte[8]),
                        Writers.utf8("900000000000 3\n1 2 3\n4 5 6\n"),
                        Writers.npy("{'descr': '<f8', 'fortran_order': False, 'shape': (90000, 90000), }", new byte[8]))
                .forEach(content -> assertThatThrownBy(() -> load(Layout.ROWS, content, Map.of()))
                        .isInstanceOf(BadInputException.class)
                        .hasMessageContaining("claims"));
    }

    @Test
    void aCodeForAMissingValueHoldsInEveryFormat() throws IOException {
        DenseMatrix matrix = DenseMatrix.ofColumns(new double[] {1.5, -200, 3}, new double[] {4, 5, 6});
        for (Map.Entry<String, byte[]> file : Writers.all(matrix).entrySet()) {
            assertThat(load(
                                    Layout.ROWS,
                                    file.getValue(),
                                    Map.of("missing", "-200", "drop-missing", "true", "transpose", "true"))
                            .data()
                            .matrix("data")
                            .toDense()
                            .columnArrays())
                    .as(file.getKey())
                    .isDeepEqualTo(new double[][] {{4}, {5}, {6}});
        }
    }

    @Test
    void anArchiveThatInflatesPastTheLimitIsRefused() {
        assertThatThrownBy(() -> load(
                        Layout.ROWS,
                        Writers.compressed("gz", Writers.utf8("0,0\n".repeat(600_000))),
                        Map.of("inflate-limit", "1")))
                .hasMessageContaining("--inflate-limit");
    }
}
