package dev.facet.cli.bench;

import dev.facet.cli.client.CommonOptions;
import dev.facet.cli.history.HistoryCommands;
import dev.facet.cli.output.Format;
import dev.facet.cli.output.Grid;
import dev.facet.cli.output.RunJson;
import dev.facet.core.Arguments;
import dev.facet.core.Parameter;
import dev.facet.formats.DataFiles;
import dev.facet.proto.Codec;
import dev.facet.v1.Benchmark;
import dev.facet.v1.BenchmarkServiceGrpc;
import dev.facet.v1.CancelBenchmarkRequest;
import dev.facet.v1.DeleteBenchmarkRequest;
import dev.facet.v1.GetBenchmarkRequest;
import dev.facet.v1.ImportMeasurementsRequest;
import dev.facet.v1.ListBenchmarksRequest;
import dev.facet.v1.ListBenchmarksResponse;
import dev.facet.v1.ListMeasurementsRequest;
import dev.facet.v1.ListMeasurementsResponse;
import dev.facet.v1.Report;
import dev.facet.v1.ReportCell;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Run suites of benchmarks, and look at their stored results.",
        mixinStandardHelpOptions = true,
        subcommands = {
            BenchRunCommand.class,
            BenchCommands.Suites.class,
            BenchCommands.Executions.class,
            BenchCommands.Show.class,
            BenchCommands.Compare.class,
            BenchCommands.History.class,
            BenchCommands.Import.class,
            BenchCommands.Cancel.class,
            BenchCommands.Delete.class
        })
public final class BenchCommands {
    private static final String REFERENCE = "An execution's id, a unique prefix of it, or 'last'.";

    private abstract static class OnBenchmark extends CommonOptions implements Callable<Integer> {
        @Parameters(index = "0", paramLabel = "BENCHMARK", description = REFERENCE)
        String reference = "";
    }

    @Command(name = "suites", description = "List the built-in suites.")
    static final class Suites extends CommonOptions implements Callable<Integer> {
        @Override
        public Integer call() throws IOException {
            Map<String, String> suites = new LinkedHashMap<>();
            Grid grid = new Grid("suite", "experiment");
            for (String name : SuiteFile.BUILT_IN) {
                suites.put(
                        name,
                        new SuiteFile(name, "quick", Optional.empty()).suite().getDescription());
            }
            suites.forEach((name, description) -> grid.add(List.of(name, description)));
            return print(Map.of("suites", suites), grid::text);
        }
    }

    @Command(name = "list", description = "List executions, newest first.")
    static final class Executions extends HistoryCommands.Paged {
        @Option(
                names = "--suite",
                paramLabel = "NAME",
                description = "Only this suite's, such as lasso or lasso/quick.")
        String suite = "";

        @Override
        public Integer call() throws IOException {
            ListBenchmarksResponse response = BenchReport.service(connect())
                    .listBenchmarks(ListBenchmarksRequest.newBuilder()
                            .setSuite(suite)
                            .setPageSize(limit)
                            .setPageToken(page)
                            .build());
            Grid grid = new Grid("benchmark", "created", "suite", "state", "runs", "version", "machine");
            response.getBenchmarksList()
                    .forEach(each -> grid.add(List.of(
                            Format.shortId(each.getId()),
                            Format.time(each.getCreateTime()),
                            each.getSuite(),
                            each.getFailure().isEmpty() ? Codec.stateLabel(each.getState()) : each.getFailure(),
                            each.getRunsEnded() + "/" + each.getRunsPlanned(),
                            each.getProvenance().getVersion(),
                            each.getProvenance().getMachine())));
            return printPage(
                    "benchmarks",
                    response.getBenchmarksList().stream().map(RunJson::fields).toList(),
                    response.getNextPageToken(),
                    grid,
                    "There are no such benchmarks.");
        }
    }

    @Command(name = "show", description = "Print a report of what an execution has measured.")
    static final class Show extends BenchReport implements Callable<Integer> {
        @Parameters(arity = "0..1", paramLabel = "BENCHMARK", description = REFERENCE)
        String reference = "last";

        @Override
        public Integer call() throws IOException {
            check();
            return show(connect(), reference);
        }
    }

    @Command(name = "compare", description = "Show what got faster or slower from one execution to another.")
    static final class Compare extends OnBenchmark {
        /** A smaller change is within what one machine does from minute to minute. */
        private static final double LEAST_CHANGE = 1.05;

        @Parameters(index = "1", paramLabel = "LATER", description = REFERENCE)
        String later = "";

        @Override
        public Integer call() throws IOException {
            BenchmarkServiceGrpc.BenchmarkServiceBlockingStub service = BenchReport.service(connect());
            Report after = service.getBenchmark(
                            GetBenchmarkRequest.newBuilder().setId(later).build())
                    .getReport();
            Grid grid = new Grid("case", "method", "before", "spread", "after", "spread", "after/before", "verdict");
            List<Map<String, Object>> changes = new ArrayList<>();
            for (ReportCell old : service.getBenchmark(
                            GetBenchmarkRequest.newBuilder().setId(reference).build())
                    .getReport()
                    .getCellsList()) {
                BenchReport.cell(after, old.getCaseName(), old.getMethodLabel()).ifPresent(now -> {
                    double ratio = now.getMedianSeconds() / old.getMedianSeconds();
                    grid.add(List.of(
                            old.getCaseName(),
                            old.getMethodLabel(),
                            Grid.seconds(old.getMedianSeconds()),
                            spread(old),
                            Grid.seconds(now.getMedianSeconds()),
                            spread(now),
                            Grid.brief(ratio),
                            verdict(old, now)));
                    changes.add(Map.of(
                            "case",
                            old.getCaseName(),
                            "method",
                            old.getMethodLabel(),
                            "before",
                            RunJson.fields(old),
                            "after",
                            RunJson.fields(now),
                            "ratio",
                            ratio,
                            "verdict",
                            verdict(old, now)));
                });
            }
            return print(
                    Map.of("changes", changes),
                    () -> changes.isEmpty() ? List.of("The two have no case and method in common.") : grid.text());
        }

        private static String spread(ReportCell cell) {
            return cell.getRepetitions() < 2
                    ? "one run"
                    : Format.digits(cell.getLeastSeconds(), 3) + " to " + Format.digits(cell.getMostSeconds(), 3);
        }

        /** Only ranges that do not overlap count as a change. */
        static String verdict(ReportCell old, ReportCell now) {
            if (!old.getSolved() || !now.getSolved()) {
                return now.getSolved() ? "now solved" : old.getSolved() ? "now unsolved" : "unsolved";
            }
            String doubt = old.getRepetitions() < 2 || now.getRepetitions() < 2 ? "?" : "";
            return now.getMostSeconds() * LEAST_CHANGE < old.getLeastSeconds()
                    ? "faster" + doubt
                    : now.getLeastSeconds() > old.getMostSeconds() * LEAST_CHANGE ? "slower" + doubt : "same";
        }
    }

    @Command(name = "history", description = "List single results across executions, newest first.")
    static final class History extends HistoryCommands.Dated {
        @Option(
                names = "--suite",
                paramLabel = "NAME",
                description = "Only this suite's, such as lasso or lasso/quick.")
        String suite = "";

        @Option(
                names = {"--case", "--instance"},
                paramLabel = "NAME",
                description = "Only this case's.")
        String caseName = "";

        @Option(names = "--method", paramLabel = "LABEL", description = "Only this method's.")
        String method = "";

        @Option(names = "--version", paramLabel = "VERSION", description = "Only this version's.")
        String version = "";

        @Option(names = "--machine", paramLabel = "NAME", description = "Only this machine's.")
        String machine = "";

        @Override
        public Integer call() throws IOException {
            ListMeasurementsRequest.Builder request = ListMeasurementsRequest.newBuilder()
                    .setSuite(suite)
                    .setCaseName(caseName)
                    .setMethodLabel(method)
                    .setVersion(version)
                    .setMachine(machine)
                    .setPageSize(limit)
                    .setPageToken(page);
            applyTimes(request::setSince, request::setBefore);
            ListMeasurementsResponse response = BenchReport.service(connect()).listMeasurements(request.build());
            Grid grid = new Grid(
                    "created", "suite", "case", "method", "status", "objective", "time", "version", "machine", "run");
            response.getMeasurementsList()
                    .forEach(each -> grid.add(List.of(
                            Format.time(each.getCreateTime()),
                            each.getSuite(),
                            each.getCaseName(),
                            each.getMethodLabel(),
                            each.getStatus(),
                            each.getObjective(),
                            Grid.seconds(each.getSeconds()),
                            each.getVersion(),
                            each.getMachine(),
                            Format.shortId(each.getRunId()))));
            return printPage(
                    "measurements",
                    response.getMeasurementsList().stream().map(RunJson::fields).toList(),
                    response.getNextPageToken(),
                    grid,
                    "There are no such results.");
        }
    }

    @Command(name = "import", description = "Add an outside solver's results to an execution's tables.")
    static final class Import extends OnBenchmark {
        private static final List<Parameter> COLUMNS = List.of(
                Parameter.text("case", ""),
                Parameter.text("method", ""),
                Parameter.number("seconds", "", ""),
                Parameter.number("objective", "", ""),
                Parameter.integer("iterations", "0", ""),
                Parameter.text("status", ""),
                Parameter.text("version", ""),
                Parameter.text("machine", ""));

        @Parameters(
                index = "1",
                paramLabel = "FILE",
                description =
                        "A table of case, method, seconds and objective; optionally status, iterations, version and machine.")
        String file = "";

        @Override
        public Integer call() throws IOException {
            ImportMeasurementsRequest.Builder request =
                    ImportMeasurementsRequest.newBuilder().setId(reference);
            for (Map<String, String> record : DataFiles.records(file)) {
                record.entrySet()
                        .removeIf(cell -> cell.getValue().isEmpty()
                                || COLUMNS.stream()
                                        .noneMatch(column -> column.name().equals(cell.getKey())));
                Arguments row =
                        new Arguments(file + ", row " + (request.getMeasurementsCount() + 1) + ",", COLUMNS, record);
                request.addMeasurementsBuilder()
                        .setCaseName(row.text("case"))
                        .setMethodLabel(row.text("method"))
                        .setSeconds(row.number("seconds"))
                        .setObjective(row.number("objective"))
                        .setIterations(row.wholeNumber("iterations"))
                        .setStatus(record.getOrDefault("status", "target_reached"))
                        .setVersion(record.getOrDefault("version", ""))
                        .setMachine(record.getOrDefault("machine", ""));
            }
            String id = BenchReport.service(connect())
                    .importMeasurements(request.build())
                    .getBenchmark()
                    .getId();
            return print(
                    Map.of("benchmark", id, "imported", request.getMeasurementsCount()),
                    () -> List.of("Results added to benchmark " + id + ": " + request.getMeasurementsCount() + "."));
        }
    }

    @Command(name = "cancel", description = "Stop an execution. What it has measured stays.")
    static final class Cancel extends OnBenchmark {
        @Override
        public Integer call() throws IOException {
            Benchmark benchmark = BenchReport.service(connect())
                    .cancelBenchmark(
                            CancelBenchmarkRequest.newBuilder().setId(reference).build())
                    .getBenchmark();
            return print(
                    Map.of("benchmark", RunJson.fields(benchmark)),
                    () -> List.of("Benchmark " + benchmark.getId() + " has ended."));
        }
    }

    @Command(name = "delete", description = "Delete an ended execution with its runs.")
    static final class Delete extends OnBenchmark {
        @Override
        public Integer call() throws IOException {
            BenchReport.service(connect())
                    .deleteBenchmark(
                            DeleteBenchmarkRequest.newBuilder().setId(reference).build());
            return print(Map.of("deleted", reference), () -> List.of("Deleted the benchmark and its runs."));
        }
    }
}
