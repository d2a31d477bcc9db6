package dev.facet.cli.history;

import com.google.protobuf.Timestamp;
import dev.facet.cli.client.CommonOptions;
import dev.facet.cli.client.Connection;
import dev.facet.cli.output.Console;
import dev.facet.cli.output.Exit;
import dev.facet.cli.output.Format;
import dev.facet.cli.output.Grid;
import dev.facet.cli.output.RunJson;
import dev.facet.core.BadInputException;
import dev.facet.proto.Codec;
import dev.facet.v1.DeleteInstanceRequest;
import dev.facet.v1.DeleteRunRequest;
import dev.facet.v1.Instance;
import dev.facet.v1.InstanceServiceGrpc;
import dev.facet.v1.ListInstancesRequest;
import dev.facet.v1.ListInstancesResponse;
import dev.facet.v1.ListRunsRequest;
import dev.facet.v1.ListRunsResponse;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Listing and deleting what is stored. */
public final class HistoryCommands {
    private HistoryCommands() {}

    public abstract static class Paged extends CommonOptions implements Callable<Integer> {
        @Option(
                names = "--limit",
                paramLabel = "N",
                description = "The size of the page: 20 unless given, and at most 1000.")
        public int limit = 20;

        @Option(names = "--page", paramLabel = "TOKEN", description = "Go on where an earlier listing ended.")
        public String page = "";

        public int printPage(String key, List<?> items, String nextPage, Grid grid, String whenEmpty) {
            print(
                    new TreeMap<>(Map.of(key, items, "next_page", nextPage)),
                    () -> items.isEmpty() ? List.of(whenEmpty) : grid.text());
            if (!json && !nextPage.isEmpty()) {
                Console.note("There are more: add --page " + nextPage);
            }
            return Exit.DONE;
        }
    }

    public abstract static class Dated extends Paged {
        @Option(
                names = "--since",
                paramLabel = "TIME",
                description = "A date, a date and time, or an age such as 12h or 7d.")
        @Nullable
        String since;

        @Option(names = "--before", paramLabel = "TIME", description = "Likewise.")
        @Nullable
        String before;

        public void applyTimes(Consumer<Timestamp> setSince, Consumer<Timestamp> setBefore) {
            Optional.ofNullable(since).map(Format::parseTime).ifPresent(setSince);
            Optional.ofNullable(before).map(Format::parseTime).ifPresent(setBefore);
        }
    }

    @Command(description = "List runs, newest first.")
    public static final class ListRuns extends Dated {
        @Option(names = "--problem", paramLabel = "NAME", description = "Only this problem's.")
        String problem = "";

        @Option(names = "--method", paramLabel = "NAME", description = "Only this method's.")
        String method = "";

        @Option(
                names = "--status",
                paramLabel = "STATUS",
                description = "queued, running, failed, or a result's status such as optimal.")
        String status = "";

        @Option(names = "--instance", paramLabel = "ID", description = "An instance's id, or a unique prefix.")
        String instance = "";

        @Option(names = "--name", paramLabel = "TEXT", description = "The whole name, or its beginning followed by *.")
        String name = "";

        @Option(names = "--tag", paramLabel = "TEXT", description = "Only those with this tag.")
        String tag = "";

        @Option(
                names = "--sort",
                paramLabel = "KEY",
                description = "created, name, objective, gap or seconds; rising, unless --descending.")
        String sort = "";

        @Option(names = "--descending", description = "Reverse --sort.")
        boolean descending;

        @Override
        public Integer call() throws IOException {
            ListRunsRequest.Builder request = ListRunsRequest.newBuilder()
                    .setProblem(problem)
                    .setMethod(method)
                    .setStatus(status)
                    .setInstanceId(instance)
                    .setName(name)
                    .setTag(tag)
                    .setOrderBy(sort + (descending && !sort.isEmpty() ? " desc" : ""))
                    .setPageSize(limit)
                    .setPageToken(page);
            applyTimes(request::setSince, request::setBefore);
            ListRunsResponse response = connect().runs.listRuns(request.build());
            Grid grid = new Grid("run", "created", "name", "problem", "method", "status", "objective", "gap", "time");
            response.getRunsList()
                    .forEach(run -> grid.add(List.of(
                            Format.shortId(run.getId()),
                            Format.time(run.getCreateTime()),
                            run.getSpec().getName(),
                            run.getSpec().getProblem(),
                            Codec.method(run.getSpec().getOptions()),
                            Codec.statusLabel(run),
                            RunJson.objective(run),
                            Grid.brief(RunJson.gap(run)),
                            Grid.seconds(RunJson.seconds(run)))));
            return printPage(
                    "runs",
                    response.getRunsList().stream().map(RunJson::of).toList(),
                    response.getNextPageToken(),
                    grid,
                    "There are no such runs.");
        }
    }

    @Command(description = "List the stored data, newest first.")
    public static final class ListInstances extends Paged {
        @Override
        public Integer call() throws IOException {
            ListInstancesResponse response = InstanceServiceGrpc.newBlockingStub(connect().channel)
                    .listInstances(ListInstancesRequest.newBuilder()
                            .setPageSize(limit)
                            .setPageToken(page)
                            .build());
            Grid grid = new Grid("instance", "created", "name", "size", "runs", "matrices");
            response.getInstancesList()
                    .forEach(instance -> grid.add(List.of(
                            Format.shortId(instance.getId()),
                            Format.time(instance.getCreateTime()),
                            instance.getName(),
                            instance.hasRecipe() ? "generated" : Format.bytes(instance.getSizeBytes()),
                            instance.getRunCount(),
                            instance.getMatricesList().stream()
                                    .map(shape -> shape.getName() + " " + shape.getRows() + "x" + shape.getColumns())
                                    .collect(Collectors.joining(", ")))));
            return printPage(
                    "instances",
                    response.getInstancesList().stream().map(RunJson::fields).toList(),
                    response.getNextPageToken(),
                    grid,
                    "There are no instances.");
        }
    }

    @Command(description = "Delete ended runs, and instances that no run uses.")
    public static final class Delete extends CommonOptions implements Callable<Integer> {
        @Parameters(paramLabel = "RUN", description = "Runs: ids, unique prefixes, or 'last'.")
        List<String> references = new ArrayList<>();

        @Option(
                names = "--before",
                paramLabel = "TIME",
                description = "Every ended run from before a date or an age such as 90d, except benchmarks' runs.")
        @Nullable
        String before;

        @Option(names = "--instance", paramLabel = "ID", description = "An instance. May be repeated.")
        List<String> instances = new ArrayList<>();

        @Option(names = "--unused-instances", description = "Every instance that no run uses.")
        boolean unused;

        @Override
        public Integer call() throws IOException {
            if (references.isEmpty() && before == null && instances.isEmpty() && !unused) {
                throw new BadInputException(
                        "Name the runs to delete, or give --before, --instance or --unused-instances.");
            }
            Connection connection = connect();
            // All names are looked up first, so that a slip in one deletes nothing.
            Set<String> runs = references.stream()
                    .map(reference -> connection.run(reference).getId())
                    .collect(Collectors.toCollection(LinkedHashSet::new));
            Optional.ofNullable(before).ifPresent(time -> runs.addAll(oldRuns(connection, Format.parseTime(time))));
            runs.forEach(id -> connection.runs.deleteRun(
                    DeleteRunRequest.newBuilder().setId(id).build()));
            InstanceServiceGrpc.InstanceServiceBlockingStub service =
                    InstanceServiceGrpc.newBlockingStub(connection.channel);
            instances.forEach(id -> service.deleteInstance(
                    DeleteInstanceRequest.newBuilder().setId(id).build()));
            List<String> gone = Stream.concat(
                            instances.stream(), unused ? deleteUnused(service).stream() : Stream.empty())
                    .toList();
            return print(
                    Map.of("deleted_runs", List.copyOf(runs), "deleted_instances", gone),
                    () -> List.of("Runs deleted: " + runs.size() + ". Instances deleted: " + gone.size() + "."));
        }

        private static List<String> oldRuns(Connection connection, Timestamp time) {
            List<String> ids = new ArrayList<>();
            ListRunsRequest.Builder request =
                    ListRunsRequest.newBuilder().setBefore(time).setPageSize(1000);
            do {
                ListRunsResponse page = connection.runs.listRuns(request.build());
                page.getRunsList().stream()
                        .filter(run -> Codec.hasEnded(run.getState()) && !run.hasBenchmark())
                        .forEach(run -> ids.add(run.getId()));
                request.setPageToken(page.getNextPageToken());
            } while (!request.getPageToken().isEmpty());
            return ids;
        }

        private static List<String> deleteUnused(InstanceServiceGrpc.InstanceServiceBlockingStub service) {
            List<String> ids = new ArrayList<>();
            ListInstancesRequest.Builder request =
                    ListInstancesRequest.newBuilder().setPageSize(1000);
            do {
                ListInstancesResponse page = service.listInstances(request.build());
                page.getInstancesList().stream()
                        .filter(instance -> instance.getRunCount() == 0 && tryDelete(service, instance))
                        .forEach(instance -> ids.add(instance.getId()));
                request.setPageToken(page.getNextPageToken());
            } while (!request.getPageToken().isEmpty());
            return ids;
        }

        /** A benchmark may hold an instance that has no run yet. */
        private static boolean tryDelete(InstanceServiceGrpc.InstanceServiceBlockingStub service, Instance instance) {
            try {
                service.deleteInstance(DeleteInstanceRequest.newBuilder()
                        .setId(instance.getId())
                        .build());
                return true;
            } catch (StatusRuntimeException failure) {
                if (failure.getStatus().getCode() != io.grpc.Status.Code.FAILED_PRECONDITION) {
                    throw failure;
                }
                return false;
            }
        }
    }
}
