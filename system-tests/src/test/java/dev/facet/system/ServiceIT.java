package dev.facet.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.facet.core.Catalog;
import dev.facet.core.Dataset;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.proto.Codec;
import dev.facet.proto.DataCodec;
import dev.facet.v1.CatalogServiceGrpc;
import dev.facet.v1.DataHeader;
import dev.facet.v1.DataPiece;
import dev.facet.v1.DeleteRunRequest;
import dev.facet.v1.Evaluation;
import dev.facet.v1.GetTraceRequest;
import dev.facet.v1.Instance;
import dev.facet.v1.InstanceServiceGrpc;
import dev.facet.v1.Iterate;
import dev.facet.v1.ListMethodsRequest;
import dev.facet.v1.ListRunsRequest;
import dev.facet.v1.MatrixShape;
import dev.facet.v1.MinimizeRequest;
import dev.facet.v1.MinimizeResponse;
import dev.facet.v1.MinimizeStart;
import dev.facet.v1.ObjectiveServiceGrpc;
import dev.facet.v1.Recipe;
import dev.facet.v1.Run;
import dev.facet.v1.RunSpec;
import dev.facet.v1.RunState;
import dev.facet.v1.SolveRequest;
import dev.facet.v1.SolveResponse;
import dev.facet.v1.SolveStatus;
import dev.facet.v1.SubmitRunRequest;
import dev.facet.v1.TraceOptions;
import dev.facet.v1.UploadInstanceRequest;
import dev.facet.v1.UploadInstanceResponse;
import dev.facet.v1.WatchRunRequest;
import dev.facet.v1.WatchRunResponse;
import dev.facet.v1.WeightFilter;
import io.grpc.Status;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.reflection.v1.ServerReflectionGrpc;
import io.grpc.reflection.v1.ServerReflectionRequest;
import io.grpc.reflection.v1.ServerReflectionResponse;
import io.grpc.stub.StreamObserver;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One server over gRPC and HTTP, with small limits. */
class ServiceIT {
    private static final Dataset TRIANGLE = Dataset.EMPTY.with(
            "data", DenseMatrix.ofRows(new double[] {0, 0}, new double[] {6, 0}, new double[] {0, 8}));

    @TempDir
    static Path scratch;

    private static Installation server;
    private static Client client;

    @BeforeAll
    static void start() {
        server = new Installation(
                        scratch.resolve("home"),
                        "SOLVES",
                        "1",
                        "MAX_QUEUE",
                        "20",
                        "MAX_WATCHERS",
                        "12",
                        "MAX_INSTANCE_MB",
                        "60",
                        "MEMORY_MB",
                        "100",
                        "MAX_MESSAGE_MB",
                        "4")
                .start();
        client = server.client();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static RunSpec.Builder inline(Dataset data) {
        return RunSpec.newBuilder().setProblem("ball").setInlineData(DataCodec.inline(data));
    }

    private static Instance upload(Dataset data) {
        Client.Answers<UploadInstanceResponse> answers = new Client.Answers<>(UploadInstanceResponse.class);
        StreamObserver<UploadInstanceRequest> stream =
                InstanceServiceGrpc.newStub(client.channel).uploadInstance(answers);
        DataCodec.pieces(
                data,
                piece -> stream.onNext(
                        UploadInstanceRequest.newBuilder().setPiece(piece).build()));
        stream.onCompleted();
        return answers.next().getInstance();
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
        assertThat(upload(TRIANGLE).getId()).isEqualTo(run.getSpec().getInstanceId());
    }

    @Test
    void itDescribesItself() {
        assertThat(HealthGrpc.newBlockingStub(client.channel)
                        .check(HealthCheckRequest.getDefaultInstance())
                        .getStatus())
                .isEqualTo(HealthCheckResponse.ServingStatus.SERVING);
        Client.Answers<ServerReflectionResponse> answers = new Client.Answers<>(ServerReflectionResponse.class);
        ServerReflectionGrpc.newStub(client.channel)
                .serverReflectionInfo(answers)
                .onNext(ServerReflectionRequest.newBuilder().setListServices("").build());
        assertThat(answers.next().toString()).contains("facet.v1.RunService");
        assertThat(CatalogServiceGrpc.newBlockingStub(client.channel)
                        .listMethods(ListMethodsRequest.getDefaultInstance())
                        .getMethodsCount())
                .isEqualTo(Catalog.methods().size());
    }

    @Test
    void badInputIsInvalidAndStoresNothingWhateverItsSize() {
        double[][] large = new double[2100][2100];
        large[0][1] = 1;
        String id = upload(Dataset.EMPTY.with("hessian", DenseMatrix.ofColumns(large)))
                .getId();
        String before = server.query("select count(*) from run");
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
        assertThat(server.query("select count(*) from run")).isEqualTo(before);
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
        String before = server.query("select count(*) from instance");
        for (int round = 0; round < 4; round++) {
            Client.Answers<UploadInstanceResponse> answers = new Client.Answers<>(UploadInstanceResponse.class);
            StreamObserver<UploadInstanceRequest> stream =
                    InstanceServiceGrpc.newStub(client.channel).uploadInstance(answers);
            stream.onNext(header(1000, 7000));
            client.runs.listRuns(ListRunsRequest.getDefaultInstance());
            if (round % 2 == 0) {
                stream.onError(new IllegalStateException("gone"));
            } else {
                stream.onCompleted();
                Client.assertRefused(Status.Code.INVALID_ARGUMENT, "fewer entries", answers::next);
            }
        }
        assertThat(server.query("select count(*) from instance")).isEqualTo(before);
    }

    @Test
    void aRetriedSubmitIsTheSameRun() {
        SubmitRunRequest request = SubmitRunRequest.newBuilder()
                .setSpec(Client.small(2))
                .setRequestId("retry")
                .build();
        List<CompletableFuture<String>> tries = Stream.generate(() -> CompletableFuture.supplyAsync(
                        () -> client.runs.submitRun(request).getRun().getId(), work -> new Thread(work).start()))
                .limit(6)
                .toList();
        assertThat(tries.stream().map(CompletableFuture::join).distinct()).hasSize(1);
        Client.assertRefused(
                Status.Code.ALREADY_EXISTS,
                "another spec",
                () -> client.runs.submitRun(
                        request.toBuilder().setSpec(Client.small(3)).build()));
    }

    @Test
    void everyWatcherGetsTheSameSequenceAndAStalledOneHoldsNobodyUp() {
        String id = client.submit(
                Client.lasting(60_000).setTrace(TraceOptions.newBuilder().setEveryIterate(true)));
        Iterator<WatchRunResponse> stalled = server.client()
                .runs
                .watchRun(WatchRunRequest.newBuilder().setId(id).build());
        Client.Watched live = client.watch(id);
        assertThat(live.iterates()).hasSize(60_001).isEqualTo(client.watch(id).iterates());
        assertThat(client.watch(WatchRunRequest.newBuilder().setId(id).setFromSequence(59_990))
                        .iterates())
                .isEqualTo(live.iterates().subList(59_990, 60_001));
        List<Iterate> late = new ArrayList<>();
        stalled.forEachRemaining(event -> late.addAll(event.getTrace().getIteratesList()));
        assertThat(late).isEqualTo(live.iterates());
        List<Iterate> thinned = client.runs
                .getTrace(GetTraceRequest.newBuilder().setId(id).build())
                .getTrace()
                .getIteratesList();
        assertThat(thinned).hasSizeBetween(900, 1000).startsWith(late.get(0)).endsWith(late.get(60_000));
    }

    @Test
    void aLongTraceIsThinnedAndWeightsComeOnlyOnRequest() {
        String id = client.submit(Client.lasting(5001)
                .setTrace(TraceOptions.newBuilder()
                        .setWeights(WeightFilter.newBuilder().setTop(5))));
        List<Iterate> plain = client.watch(id).iterates();
        assertThat(plain).hasSizeBetween(2000, 2200).noneMatch(Iterate::hasWeights);
        assertThat(plain.get(plain.size() - 1).getIteration()).isEqualTo(5001);
        assertThat(client.watch(WatchRunRequest.newBuilder()
                                .setId(id)
                                .setWeights(WeightFilter.newBuilder().setTop(2)))
                        .iterates())
                .allMatch(iterate -> iterate.getWeights().getValuesCount() == 2);
        assertThat(client.rerun(id).getIdentical()).isTrue();
    }

    @Test
    void theQueueAndTheWatchersAreBoundedAndRunsAreCancelledQueuedOrRunning() {
        String running = client.submit(Client.endless());
        client.awaitProgress(running, 1);
        List<String> queued =
                Stream.generate(() -> client.submit(Client.endless())).limit(20).toList();
        Client.assertRefused(Status.Code.RESOURCE_EXHAUSTED, "FACET_MAX_QUEUE", () -> client.submit(Client.endless()));
        Client.assertRefused(
                Status.Code.FAILED_PRECONDITION,
                "Cancel it first",
                () -> client.runs.deleteRun(
                        DeleteRunRequest.newBuilder().setId(running).build()));
        List<Iterator<WatchRunResponse>> watchers = Stream.generate(() -> client.runs.watchRun(
                        WatchRunRequest.newBuilder().setId(queued.get(0)).build()))
                .limit(12)
                .toList();
        watchers.forEach(
                watcher -> assertThat(watcher.next().getRun().getState()).isEqualTo(RunState.RUN_STATE_QUEUED));
        Client.assertRefused(Status.Code.RESOURCE_EXHAUSTED, "FACET_MAX_WATCHERS", () -> client.watch(running));
        queued.forEach(client::cancel);
        watchers.forEach(watcher -> watcher.forEachRemaining(
                event -> assertThat(event.getRun().getAttempts()).isZero()));
        client.cancel(running);
        Client.Watched cancelled = client.watch(running);
        assertThat(cancelled.run().getResult().getStatus()).isEqualTo(SolveStatus.SOLVE_STATUS_CANCELLED);
        assertThat(cancelled.run().getResult().getObjective())
                .isLessThan(cancelled.iterates().get(0).getObjective());
    }

    @ParameterizedTest
    @CsvSource({
        "answers, stationary, within the tolerance",
        "wrong length, numerical_error, gradient of length 2",
        "hangs, numerical_error, did not answer within",
        "vanishes, numerical_error, vanished"
    })
    void aClientsOwnObjectiveIsStoredHoweverItEnds(String behaviour, String status, String reason) {
        Client.Answers<MinimizeResponse> answers = new Client.Answers<>(MinimizeResponse.class);
        StreamObserver<MinimizeRequest> stream =
                ObjectiveServiceGrpc.newStub(client.channel).minimize(answers);
        stream.onNext(MinimizeRequest.newBuilder()
                .setStart(MinimizeStart.newBuilder()
                        .setDimension(3)
                        .setName(behaviour)
                        .setTimeoutSeconds(behaviour.equals("hangs") ? 2 : 60))
                .build());
        int evaluations = 0;
        for (MinimizeResponse event = answers.next();
                !Codec.hasEnded(event.getRun().getState());
                event = answers.next()) {
            if (!event.hasEvaluate()) {
                continue;
            }
            List<Double> point = event.getEvaluate().getValuesList();
            boolean faulty = evaluations++ > 0 && !behaviour.equals("answers");
            if (faulty && !behaviour.equals("wrong length")) {
                break;
            }
            stream.onNext(MinimizeRequest.newBuilder()
                    .setEvaluation(Evaluation.newBuilder()
                            .setValue(IntStream.range(0, 3)
                                    .mapToDouble(index -> (index + 1) * Math.pow(point.get(index), 2))
                                    .sum())
                            .addAllGradient(IntStream.range(0, faulty ? 2 : 3)
                                    .mapToObj(index -> 2 * (index + 1) * point.get(index))
                                    .toList()))
                    .build());
        }
        if (behaviour.equals("vanishes")) {
            stream.onError(new IllegalStateException("gone"));
        }
        Run run = client.watch("last").run();
        assertThat(List.of(run.getSpec().getName(), Codec.statusLabel(run), run.getRerunnable()))
                .containsExactly(behaviour, status, false);
        assertThat(run.getResult().getMessage()).contains(reason);
        assertThat(run.getResult().getObjective())
                .isCloseTo(behaviour.equals("answers") ? 6.0 / 11 : 2.0 / 3, within(1e-6));
        Client.assertRefused(Status.Code.FAILED_PRECONDITION, "client's own", () -> client.rerun(run.getId()));
    }

    @Test
    void httpIsTheSameServiceAndRefusesOtherSites() throws Exception {
        HttpResponse<String> submitted = server.http(
                "POST",
                "api/v1/runs",
                "{\"spec\": {\"problem\": \"ball\", \"inlineData\": {\"matrices\": {\"data\": {\"values\": [1, 5, 2]}}}}}");
        assertThat(submitted.statusCode()).as(submitted.body()).isEqualTo(200);
        assertThat(server.http("GET", "api/v1/runs/last/events", "", "Last-Event-ID", "0")
                        .body())
                .contains("event: trace\nid: 1\n", "\"radius\":2.0")
                .doesNotContain("\"step\":\"start\"");
        assertThat(server.http("GET", "api/v1/runs?order_by=colour", "").statusCode())
                .isEqualTo(400);
        assertThat(server.http("GET", "api/v1/runs/ffff0000", "").statusCode()).isEqualTo(404);
        assertThat(server.http("GET", "", "").headers().firstValue("Content-Security-Policy"))
                .hasValueSatisfying(policy -> assertThat(policy).contains("default-src 'none'"));
        assertThat(server.http("DELETE", "api/v1/runs/last", "", "Origin", "http://other.example")
                        .statusCode())
                .isEqualTo(403);
        try (Socket socket = new Socket(
                InetAddress.getLoopbackAddress(), URI.create(server.dashboard()).getPort())) {
            socket.getOutputStream()
                    .write("GET /api/v1/runs HTTP/1.1\r\nHost: other.example\r\nConnection: close\r\n\r\n"
                            .getBytes(StandardCharsets.UTF_8));
            assertThat(new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
                    .startsWith("HTTP/1.1 403");
        }
        assertThat(server.http("GET", "q/metrics", "").body())
                .contains("facet_queue_depth", "facet_solve_seconds_count", "facet_iterations_total", "facet_watchers");
    }
}
