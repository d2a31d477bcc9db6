package dev.facet.server.grpc;

import static dev.facet.server.Waiting.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.protobuf.ByteString;
import dev.facet.core.Dataset;
import dev.facet.core.kernel.Draws;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.server.Client;
import dev.facet.server.TestServer;
import dev.facet.v1.ArchiveRecord;
import dev.facet.v1.DeleteRunRequest;
import dev.facet.v1.ExportRunRequest;
import dev.facet.v1.ExportRunResponse;
import dev.facet.v1.GetResultRequest;
import dev.facet.v1.GetResultResponse;
import dev.facet.v1.GetRunRequest;
import dev.facet.v1.ImportRunRequest;
import dev.facet.v1.ImportRunResponse;
import dev.facet.v1.Run;
import dev.facet.v1.RunSpec;
import dev.facet.v1.SolveResult;
import dev.facet.v1.TransferServiceGrpc;
import dev.facet.v1.WatchRunRequest;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import io.quarkus.test.junit.QuarkusTest;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Answers that are too long for one message. */
@QuarkusTest
class DownloadsTest {
    private Client client;

    @BeforeEach
    void connect() {
        client = TestServer.client();
    }

    private String submit(String problem, Dataset data) {
        return client.submit(RunSpec.newBuilder()
                .setProblem(problem)
                .setInstanceId(client.upload(data).getId()));
    }

    private static long busyThreads() {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().equals("facet-long-call"))
                .count();
    }

    @Test
    void aResultPastFourMegabytesReachesAClientWithTheUsualLimit() throws Exception {
        double[] pixels = Vectors.of(160_000, pixel -> (pixel % 9 + 1) / 10.0);
        String id = submit(
                "least-squares",
                Dataset.EMPTY
                        .with("features", DenseMatrix.ofRows(new double[] {0, 1}))
                        .with("target", DenseMatrix.ofRows(pixels)));
        Run run = client.watch(WatchRunRequest.newBuilder().setId(id).setSummaryOnly(true))
                .run();
        assertThat(run.getResult().getSupport()).isEqualTo(320_000);
        assertThat(client.runs
                        .getRun(GetRunRequest.newBuilder()
                                .setId(id)
                                .setSummaryOnly(true)
                                .build())
                        .getRun()
                        .getResult()
                        .getObjective())
                .isEqualTo(run.getResult().getObjective());
        Client.assertRefused(Status.Code.RESOURCE_EXHAUSTED, "maximum size", () -> client.get(id));

        ByteString.Output whole = ByteString.newOutput();
        for (Iterator<GetResultResponse> pieces = client.runs.getResult(
                        GetResultRequest.newBuilder().setId(id).build());
                pieces.hasNext(); ) {
            pieces.next().getPiece().writeTo(whole);
        }
        SolveResult result = SolveResult.parseFrom(whole.toByteString());
        List<ArchiveRecord> records = new ArrayList<>();
        TransferServiceGrpc.newBlockingStub(client.channel)
                .exportRun(ExportRunRequest.newBuilder()
                        .setId(id)
                        .setResultInPieces(true)
                        .build())
                .forEachRemaining(each -> records.add(each.getRecord()));
        client.runs.deleteRun(DeleteRunRequest.newBuilder().setId(id).build());
        StreamObserver<ImportRunRequest> back =
                TransferServiceGrpc.newStub(client.channel).importRun(new Client.Answers<>(ImportRunResponse.class));
        records.forEach(record ->
                back.onNext(ImportRunRequest.newBuilder().setRecord(record).build()));
        back.onCompleted();
        await(
                "the import",
                () -> TestServer.query(
                                "select coalesce(max(length(result)), 0) from run_result where run_id = '" + id + "'")
                        .equals(Integer.toString(whole.size())));
        assertThat(result.getSolution().getValues(319_999)).isCloseTo(pixels[159_999], within(1e-9));
    }

    @Test
    void unreadExportsHoldNoThreadsAndAreBounded() {
        double[][] columns = IntStream.range(0, 100)
                .mapToObj(seed -> new Draws(seed, 0).normals(20_000))
                .toArray(double[][]::new);
        ExportRunRequest request = ExportRunRequest.newBuilder()
                .setId(submit("ball", Dataset.EMPTY.with("data", DenseMatrix.ofColumns(columns))))
                .build();
        client.watch(request.getId());
        long before = busyThreads();
        List<ClientCall<ExportRunRequest, ExportRunResponse>> unread = new ArrayList<>();
        for (int count = 0; count < 12; count++) {
            ClientCall<ExportRunRequest, ExportRunResponse> call =
                    client.channel.newCall(TransferServiceGrpc.getExportRunMethod(), CallOptions.DEFAULT);
            call.start(new ClientCall.Listener<>() {}, new Metadata());
            call.sendMessage(request);
            call.halfClose();
            unread.add(call);
        }
        client.get(request.getId());
        Runnable export = () -> TransferServiceGrpc.newBlockingStub(client.channel)
                .exportRun(request)
                .forEachRemaining(record -> {});
        Client.assertRefused(Status.Code.RESOURCE_EXHAUSTED, "FACET_MAX_DOWNLOADS", export);
        assertThat(busyThreads()).isLessThanOrEqualTo(before);

        unread.forEach(call -> call.cancel("Enough.", null));
        client.get(request.getId());
        export.run();
    }
}
