package dev.facet.server.app.run;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import dev.facet.proto.Codec;
import dev.facet.server.Client;
import dev.facet.server.TestServer;
import dev.facet.v1.DataHeader;
import dev.facet.v1.DataPiece;
import dev.facet.v1.MatrixChunk;
import dev.facet.v1.MatrixShape;
import dev.facet.v1.Recipe;
import dev.facet.v1.Run;
import dev.facet.v1.RunSpec;
import dev.facet.v1.SolveResult;
import dev.facet.v1.SolveUnstoredRequest;
import dev.facet.v1.SolveUnstoredResponse;
import dev.facet.v1.UnstoredServiceGrpc;
import io.grpc.stub.StreamObserver;
import io.quarkus.test.junit.QuarkusTest;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

@QuarkusTest
class UnstoredRunsTest {
    private final Client.Answers<SolveUnstoredResponse> answers = new Client.Answers<>(SolveUnstoredResponse.class);

    private StreamObserver<SolveUnstoredRequest> open() {
        return UnstoredServiceGrpc.newStub(TestServer.client().channel).solveUnstored(answers);
    }

    @Test
    void itStreamsAndSolvesAndLeavesNothing() throws Exception {
        String counts = "select (select count(*) from run) + (select count(*) from instance)";
        String before = TestServer.query(counts);
        StreamObserver<SolveUnstoredRequest> call = open();
        ByteBuffer values = ByteBuffer.allocate(24)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putDouble(1)
                .putDouble(7)
                .putDouble(2)
                .flip();
        Stream.of(
                        DataPiece.newBuilder()
                                .setHeader(DataHeader.newBuilder()
                                        .addMatrices(MatrixShape.newBuilder()
                                                .setName("data")
                                                .setRows(3)
                                                .setColumns(1))),
                        DataPiece.newBuilder()
                                .setMatrix(MatrixChunk.newBuilder()
                                        .setName("data")
                                        .setRawValues(ByteString.copyFrom(values))))
                .forEach(piece -> call.onNext(
                        SolveUnstoredRequest.newBuilder().setPiece(piece).build()));
        call.onNext(SolveUnstoredRequest.newBuilder()
                .setSpec(RunSpec.newBuilder().setProblem("ball"))
                .setResultInPieces(true)
                .build());
        SolveUnstoredResponse answer = answers.next();
        assertThat(answer.getTrace().getIterates(0).getStep()).isEqualTo("start");
        while (answer.hasTrace()) {
            answer = answers.next();
        }
        assertThat(SolveResult.parseFrom(answer.getResultPiece())
                        .getDetails()
                        .getFieldsOrThrow("radius")
                        .getNumberValue())
                .isEqualTo(3);
        assertThat(Codec.statusLabel(answers.next().getRun())).isEqualTo("optimal");
        assertThat(TestServer.query(counts)).isEqualTo(before);
    }

    @Test
    void aCancelledOneEndsWithItsBestPoint() {
        StreamObserver<SolveUnstoredRequest> call = open();
        call.onNext(SolveUnstoredRequest.newBuilder().setSpec(Client.endless()).build());
        answers.next();
        call.onNext(SolveUnstoredRequest.newBuilder().setCancel(true).build());
        Run run = Stream.generate(answers::next)
                .filter(SolveUnstoredResponse::hasRun)
                .findFirst()
                .orElseThrow()
                .getRun();
        assertThat(Codec.statusLabel(run)).isEqualTo("cancelled");
        assertThat(run.getResult().getSupport()).isGreaterThan(1);
    }

    @Test
    void itHasTheSameLimits() {
        open().onNext(SolveUnstoredRequest.newBuilder()
                .setSpec(RunSpec.newBuilder()
                        .setProblem("lasso")
                        .setGenerate(Recipe.newBuilder().putParameters("n", "1000000")))
                .build());
        Client.assertRefused(io.grpc.Status.Code.RESOURCE_EXHAUSTED, "FACET_MAX_INSTANCE_MB", answers::next);
    }
}
