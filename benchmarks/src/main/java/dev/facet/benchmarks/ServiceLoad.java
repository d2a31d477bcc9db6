package dev.facet.benchmarks;

import dev.facet.proto.Codec;
import dev.facet.v1.ListRunsRequest;
import dev.facet.v1.Recipe;
import dev.facet.v1.Run;
import dev.facet.v1.RunServiceGrpc;
import dev.facet.v1.RunSpec;
import dev.facet.v1.SolveOptions;
import dev.facet.v1.SolveStatus;
import dev.facet.v1.SubmitRunRequest;
import dev.facet.v1.WatchRunRequest;
import dev.facet.v1.WatchRunResponse;
import io.grpc.InsecureChannelCredentials;
import io.grpc.okhttp.OkHttpChannelBuilder;
import io.grpc.stub.ClientCallStreamObserver;
import io.grpc.stub.ClientResponseObserver;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Loads a server that the benchmark itself has started. Each load prints its figures on one line. */
public final class ServiceLoad {
    private static final int WATCHERS = 100;
    private static final int CLIENTS = 16;
    private static final int SMALL_RUNS = 1000;

    private final int port;

    private ServiceLoad(int port) {
        this.port = port;
    }

    public static void main(String... arguments) throws Exception {
        ServiceLoad load = new ServiceLoad(Integer.parseInt(arguments[1]));
        System.out.println(
                switch (arguments[0]) {
                    case "watchers" -> load.watchers(arguments[2], Long.parseLong(arguments[3]));
                    case "small-runs" -> load.smallRuns();
                    case "latency" -> load.latency();
                    case "pages" -> load.pages(Path.of(arguments[2]));
                    default ->
                        throw new IllegalArgumentException("The loads are watchers, small-runs, latency and pages.");
                });
        System.exit(0);
    }

    /** Each client has a connection of its own. */
    private RunServiceGrpc.RunServiceBlockingStub connect() {
        return RunServiceGrpc.newBlockingStub(
                OkHttpChannelBuilder.forAddress("127.0.0.1", port, InsecureChannelCredentials.create())
                        .build());
    }

    private static RunSpec.Builder generated(String problem, Map<String, String> recipe) {
        return RunSpec.newBuilder()
                .setProblem(problem)
                .setGenerate(Recipe.newBuilder().putAllParameters(recipe));
    }

    private static Run submit(RunServiceGrpc.RunServiceBlockingStub runs, RunSpec.Builder spec) {
        return runs.submitRun(SubmitRunRequest.newBuilder().setSpec(spec).build())
                .getRun();
    }

    /** The ended run, once every iterate has been seen in order. */
    private static Run watch(RunServiceGrpc.RunServiceBlockingStub runs, String id) {
        List<Run> states = new ArrayList<>();
        AtomicLong next = new AtomicLong();
        runs.watchRun(WatchRunRequest.newBuilder().setId(id).build()).forEachRemaining(event -> {
            states.add(event.getRun());
            event.getTrace()
                    .getIteratesList()
                    .forEach(
                            iterate -> require(iterate.getSequence() == next.getAndIncrement(), "a watcher met a gap"));
        });
        Run ended = states.get(states.size() - 1);
        require(next.get() == ended.getTraceLength(), "a watcher missed the end");
        return ended;
    }

    /** The best solve time of three runs of Frank-Wolfe, each watched by a hundred clients of which one never reads. */
    private String watchers(String size, long iterations) throws InterruptedException, ExecutionException {
        List<RunServiceGrpc.RunServiceBlockingStub> clients =
                Stream.generate(this::connect).limit(WATCHERS).toList();
        ExecutorService threads = Executors.newCachedThreadPool();
        double least = Double.POSITIVE_INFINITY;
        for (int round = 0; round < 3; round++) {
            String id = submit(
                            clients.get(0),
                            generated("qp", Map.of("n", size))
                                    .setOptions(SolveOptions.newBuilder()
                                            .setMethod("fw")
                                            .setTolerance(0)
                                            .setMaxIterations(iterations)))
                    .getId();
            stall(clients.get(0), id);
            for (Future<Run> watcher : threads.invokeAll(clients.stream()
                    .skip(1)
                    .<Callable<Run>>map(client -> () -> watch(client, id))
                    .toList())) {
                require(watcher.get().getResult().getIterations() == iterations, "the run ended early");
                least = Math.min(least, watcher.get().getResult().getSolveSeconds());
            }
        }
        return Double.toString(least);
    }

    private static void stall(RunServiceGrpc.RunServiceBlockingStub client, String id) {
        RunServiceGrpc.newStub(client.getChannel())
                .watchRun(
                        WatchRunRequest.newBuilder().setId(id).build(),
                        new ClientResponseObserver<WatchRunRequest, WatchRunResponse>() {
                            @Override
                            public void beforeStart(ClientCallStreamObserver<WatchRunRequest> stream) {
                                stream.disableAutoRequestWithInitial(0);
                            }

                            @Override
                            public void onNext(WatchRunResponse unread) {}

                            @Override
                            public void onError(Throwable failure) {}

                            @Override
                            public void onCompleted() {}
                        });
    }

    /** The number of runs that ended optimal at their first attempt, and the seconds that all took. */
    private String smallRuns() throws InterruptedException, ExecutionException {
        long start = System.nanoTime();
        AtomicInteger seeds = new AtomicInteger();
        Set<String> once = ConcurrentHashMap.newKeySet();
        Callable<Void> client = () -> {
            RunServiceGrpc.RunServiceBlockingStub runs = connect();
            for (int seed = seeds.incrementAndGet(); seed <= SMALL_RUNS; seed = seeds.incrementAndGet()) {
                Run run = watch(
                        runs,
                        submit(runs, generated("ball", Map.of("n", "100", "seed", Integer.toString(seed))))
                                .getId());
                require(
                        run.getAttempts() == 1
                                && run.getResult().getStatus() == SolveStatus.SOLVE_STATUS_OPTIMAL
                                && once.add(run.getId()),
                        "a run did not end exactly once");
            }
            return null;
        };
        for (Future<Void> done : Executors.newCachedThreadPool().invokeAll(Collections.nCopies(CLIENTS, client))) {
            done.get();
        }
        return once.size() + " " + (System.nanoTime() - start) / 1e9;
    }

    /** The median and the longest time from a run's commit to its start, on an idle server. */
    private String latency() {
        RunServiceGrpc.RunServiceBlockingStub runs = connect();
        double[] seconds = IntStream.range(0, 50)
                .mapToObj(round -> watch(
                        runs,
                        submit(runs, generated("ball", Map.of("n", "100"))).getId()))
                .mapToDouble(
                        run -> Duration.between(Codec.instant(run.getCreateTime()), Codec.instant(run.getStartTime()))
                                        .toNanos()
                                / 1e9)
                .sorted()
                .toArray();
        return seconds[seconds.length / 2] + " " + seconds[seconds.length - 1];
    }

    /** The seconds for a page under each of several filters, out of the runs there are, and then out of a hundred times as many. */
    private String pages(Path postgres) throws IOException, SQLException {
        String url = "jdbc:postgresql://127.0.0.1:"
                + Files.readString(postgres.resolve("port")).strip() + "/postgres";
        try (Connection database = DriverManager.getConnection(
                        url,
                        "facet",
                        Files.readString(postgres.resolve("password")).strip());
                Statement statement = database.createStatement()) {
            statement.execute(
                    "update run set method = (array['auto', 'afw', 'pg'])[1 + number % 3], tags = array['team-' || number % 10], name = 'run-' || number % 10; analyze run");
            String few = pageSeconds();
            statement.execute(
                    "create temporary table copies as select run.*, copy from run, generate_series(1, 99) as copy;"
                            + " update copies set id = left(md5(id || copy), 16), number = number + copy * 1000000::bigint; alter table copies drop column copy;"
                            + " insert into run overriding system value select * from copies order by number; analyze run");
            return few + " " + pageSeconds();
        }
    }

    private String pageSeconds() {
        RunServiceGrpc.RunServiceBlockingStub runs = connect();
        return Stream.of(
                        ListRunsRequest.newBuilder().setMethod("afw").setStatus("optimal"),
                        ListRunsRequest.newBuilder().setTag("team-3"),
                        ListRunsRequest.newBuilder().setName("run-7"),
                        ListRunsRequest.newBuilder().setProblem("ball").setOrderBy("objective"))
                .map(request -> {
                    double[] seconds = IntStream.range(0, 300)
                            .mapToDouble(round -> {
                                long start = System.nanoTime();
                                require(runs.listRuns(request.build()).getRunsCount() == 50, "a page is not full");
                                return (System.nanoTime() - start) / 1e9;
                            })
                            .skip(200)
                            .sorted()
                            .toArray();
                    return Double.toString(seconds[seconds.length / 2]);
                })
                .collect(Collectors.joining(" "));
    }

    private static void require(boolean holds, String fault) {
        if (!holds) {
            throw new IllegalStateException("The benchmark failed: " + fault + ".");
        }
    }
}
