package dev.facet.proto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.facet.core.Dataset;
import dev.facet.core.Facet;
import dev.facet.core.Result;
import dev.facet.core.kernel.Draws;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.SparseMatrix;
import dev.facet.core.problem.Lasso;
import dev.facet.v1.DataPiece;
import dev.facet.v1.InlineData;
import dev.facet.v1.MatrixData;
import dev.facet.v1.SolveOptions;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CodecTest {
    private static final Dataset DATA = Dataset.EMPTY
            .with(
                    "dense",
                    DenseMatrix.ofColumns(
                            new Draws(1, 0).normals(100_003),
                            new Draws(1, 1).normals(100_003),
                            Vectors.filled(100_003, Double.NaN)))
            .with(
                    "sparse",
                    SparseMatrix.ofColumns(4, new int[] {0, 0, 2, 3}, new int[] {1, 3, 0}, new double[] {-0.0, 2, 3}))
            .with(
                    "names",
                    IntStream.range(0, 50_000)
                            .mapToObj(number -> "n\u00e4me " + number)
                            .toList())
            .with("none", List.of())
            .withDefault("tau", "1");

    @Test
    void dataComesBackWholeFromPiecesAndFromOneMessage() {
        DataAssembler assembler = new DataAssembler(bytes -> {});
        List<DataPiece> pieces = new ArrayList<>();
        DataCodec.pieces(DATA, pieces::add);
        pieces.forEach(assembler::add);
        assertThat(pieces).hasSizeGreaterThan(6).allMatch(piece -> piece.getSerializedSize() < 2 << 20);
        assertThat(ContentHash.of(assembler.finish()))
                .isEqualTo(ContentHash.of(DATA))
                .isEqualTo(ContentHash.of(DataCodec.dataset(DataCodec.inline(DATA))));
        assertThat(ContentHash.of(DATA.withDefault("tau", "2"))).isNotEqualTo(ContentHash.of(DATA));
    }

    /** The bytes that docs/api.md defines, written out. */
    @Test
    void theHashIsTheDocumentedOne() throws NoSuchAlgorithmException {
        ByteBuffer bytes = ByteBuffer.allocate(53)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(12)
                .put("facet-data-1".getBytes(StandardCharsets.UTF_8))
                .putInt(1)
                .putInt(1)
                .put((byte) 'a')
                .putInt(1)
                .putInt(1)
                .putInt(-1)
                .putDouble(2.5)
                .putInt(0)
                .putInt(0);
        assertThat(ContentHash.of(Dataset.EMPTY.with("a", new double[] {2.5})))
                .isEqualTo(HexFormat.of()
                        .formatHex(MessageDigest.getInstance("SHA-256").digest(bytes.array())));
    }

    @Test
    void rowsMayComeOneAfterAnother() {
        MatrixData matrix = MatrixData.newBuilder()
                .setColumns(2)
                .setRowMajor(true)
                .addAllValues(List.of(1.0, 2.0, 3.0, 4.0, 5.0, 6.0))
                .build();
        assertThat(DataCodec.dataset(
                                InlineData.newBuilder().putMatrices("a", matrix).build())
                        .matrix("a")
                        .column(1))
                .containsExactly(2, 4, 6);
        assertThatThrownBy(() -> DataCodec.dataset(InlineData.newBuilder()
                        .putMatrices("a", matrix.toBuilder().setRows(4).build())
                        .build()))
                .hasMessageContaining("4 x 2, but it has 6 values");
    }

    @Test
    void aResultComesBackEqual() {
        Result result = Facet.solve(Lasso.of(
                        DenseMatrix.ofColumns(new double[] {1, 2, 4}, new double[] {3, 1, 1}), new double[] {1, 2, 3})
                .radius(1)
                .path(3));
        assertThat(Codec.result(Codec.message(result))).isEqualTo(result);
    }

    @Test
    void badOptionsAreRefusedByName() {
        assertThatThrownBy(() -> Codec.options(
                        SolveOptions.newBuilder().setTolerance(Double.NaN).build()))
                .hasMessageContaining("tol");
        assertThatThrownBy(() -> Codec.options(SolveOptions.newBuilder()
                        .setMethod("fw")
                        .putMethodParameters("epsilon", "1")
                        .build()))
                .hasMessageContaining("fw has no parameter 'epsilon'");
    }
}
