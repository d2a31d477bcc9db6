package dev.facet.server.app.instance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.facet.core.Dataset;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.proto.DataCodec;
import dev.facet.server.Client;
import dev.facet.server.TestServer;
import dev.facet.v1.DataHeader;
import dev.facet.v1.DataPiece;
import dev.facet.v1.InstanceServiceGrpc;
import dev.facet.v1.ListRunsRequest;
import dev.facet.v1.MatrixChunk;
import dev.facet.v1.MatrixShape;
import dev.facet.v1.Recipe;
import dev.facet.v1.Run;
import dev.facet.v1.RunSpec;
import dev.facet.v1.SolveRequest;
import dev.facet.v1.SolveResponse;
import dev.facet.v1.UploadInstanceRequest;
import dev.facet.v1.UploadInstanceResponse;
import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import io.quarkus.test.junit.QuarkusTest;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Data on its way in: inline or uploaded, whole, bad, too large or abandoned. */
@QuarkusTest
class InstancesTest {
    private static final Dataset TRIANGLE = Dataset.EMPTY.with(
            "data", DenseMatrix.ofRows(new double[] {0, 0}, new double[] {6, 0}, new double[] {0, 8}));

    private static final UploadInstanceRequest FIRST_VALUE = UploadInstanceRequest.newBuilder()
            .setPiece(DataPiece.newBuilder()
                    .setMatrix(MatrixChunk.newBuilder().setName("data").addValues(1)))
            .build();

    private Client client;

    @BeforeEach
    void connect() {
        client = TestServer.client();
    }

    private static RunSpec.Builder inline(Dataset data) {
        return RunSpec.newBuilder().setProblem("ball").setInlineData(DataCodec.inline(data));
    }

    private static UploadInstanceRequest header(int rows, int columns) {
        return UploadInstanceRequest.newBuilder()
                .setPiece(DataPiece.newBuilder()
                        .setHeader(DataHeader.newBuilder()
                                .addMatrices(MatrixShape.newBuilder()
                                        .setName("data")
                                        .setRows(rows)
                                        .setColumns(columns))))
                .build();
    }

    @Test
    void aSmallProblemIsSolvedInOneCallAndIsTheSameInstanceWhenUploaded() {
        List<SolveResponse> events = new ArrayList<>();
        client.runs
                .solve(SolveRequest.newBuilder().setSpec(inline(TRIANGLE)).build())
                .forEachRemaining(events::add);
        Run run = events.get(events.size() - 1).getRun();
        assertThat(run.getResult().getDetails().getFieldsOrThrow("radius").getNumberValue())
                .isCloseTo(5, within(1e-9));
        assertThat(events.stream().anyMatch(SolveResponse::hasTrace)).isTrue();
        assertThat(client.upload(TRIANGLE).getId()).isEqualTo(run.getSpec().getInstanceId());
    }

    @Test
    void badInputIsInvalidAndStoresNothingWhateverItsSize() {
        double[][] large = new double[2100][2100];
        large[0][1] = 1;
        String id = client.upload(Dataset.EMPTY.with("hessian", DenseMatrix.ofColumns(large)))
                .getId();
        String before = TestServer.query("select count(*) from run");
        Client.assertRefused(
                Status.Code.INVALID_ARGUMENT,
                "row 2, column 1: NaN",
                () -> client.submit(inline(Dataset.EMPTY.with("data", new double[] {1, Double.NaN}))));
        Client.assertRefused(
                Status.Code.INVALID_ARGUMENT,
                "The problems are",
                () -> client.submit(Client.small(1).setProblem("/etc/passwd")));
        Client.assertRefused(
                Status.Code.INVALID_ARGUMENT,
                "200 characters",
                () -> client.submit(Client.small(1).setName("x".repeat(201))));
        Client.assertRefused(
                Status.Code.INVALID_ARGUMENT,
                "not symmetric",
                () -> client.runs
                        .solve(SolveRequest.newBuilder()
                                .setSpec(RunSpec.newBuilder().setProblem("qp").setInstanceId(id))
                                .build())
                        .forEachRemaining(event -> {}));
        assertThat(TestServer.query("select count(*) from run")).isEqualTo(before);
    }

    @Test
    void limitsAnswerBeforeMemoryIsTaken() {
        Client.assertRefused(
                Status.Code.RESOURCE_EXHAUSTED,
                "FACET_MAX_INSTANCE_MB",
                () -> client.submit(RunSpec.newBuilder()
                        .setProblem("lasso")
                        .setGenerate(Recipe.newBuilder().putParameters("n", "1000000"))));
        Client.assertRefused(
                Status.Code.RESOURCE_EXHAUSTED,
                "maximum size",
                () -> client.submit(inline(Dataset.EMPTY.with("data", new double[600_000]))));
        Client.Answers<UploadInstanceResponse> answers = new Client.Answers<>(UploadInstanceResponse.class);
        InstanceServiceGrpc.newStub(client.channel)
                .uploadInstance(answers)
                .onNext(header(2_000_000_000, 2_000_000_000));
        Client.assertRefused(Status.Code.RESOURCE_EXHAUSTED, "FACET_MAX_INSTANCE_MB", answers::next);
    }

    /** Each claims half the memory budget, so a single leak would refuse the rest. */
    @Test
    void anAbandonedUploadLeavesNothingBehind() {
        String before = TestServer.query("select count(*) from instance");
        for (int round = 0; round < 4; round++) {
            Client.Answers<UploadInstanceResponse> answers = new Client.Answers<>(UploadInstanceResponse.class);
            StreamObserver<UploadInstanceRequest> stream =
                    InstanceServiceGrpc.newStub(client.channel).uploadInstance(answers);
            stream.onNext(header(7_000_000, 1));
            stream.onNext(FIRST_VALUE);
            client.runs.listRuns(ListRunsRequest.getDefaultInstance());
            if (round % 2 == 0) {
                stream.onError(new IllegalStateException("gone"));
            } else {
                stream.onCompleted();
                Client.assertRefused(Status.Code.INVALID_ARGUMENT, "fewer entries", answers::next);
            }
        }
        assertThat(TestServer.query("select count(*) from instance")).isEqualTo(before);
    }

    /** Together they announce more than the whole budget. */
    @Test
    void silentUploadsTakeNoRoomFromARunAndAreDropped() {
        List<Client.Answers<UploadInstanceResponse>> silent = new ArrayList<>();
        for (int round = 0; round < 3; round++) {
            silent.add(new Client.Answers<>(UploadInstanceResponse.class));
            InstanceServiceGrpc.newStub(client.channel)
                    .uploadInstance(silent.get(round))
                    .onNext(header(1000, 7000));
        }
        assertThat(client.watch(client.submit(inline(TRIANGLE))).run().hasResult())
                .isTrue();
        silent.forEach(answers ->
                Client.assertRefused(Status.Code.DEADLINE_EXCEEDED, "FACET_UPLOAD_TIMEOUT_SECONDS", answers::next));
    }

    @Test
    void aLongErrorInAnyScriptArrivesAsWhatItIs() {
        for (String letter : List.of("語", "😀", "%")) {
            Client.assertRefused(
                    Status.Code.INVALID_ARGUMENT,
                    letter.repeat(50),
                    () -> client.submit(RunSpec.newBuilder()
                            .setProblem("lasso")
                            .putParameters("tau", letter.repeat(4000))
                            .setInlineData(DataCodec.inline(Dataset.EMPTY
                                    .with("features", new double[] {1, 2, 3})
                                    .with("target", new double[] {1, 2, 4})))));
        }
    }
}
