package dev.facet.server.app.benchmark;

import dev.facet.core.BadInputException;
import dev.facet.core.Result;
import dev.facet.core.SparseVector;
import dev.facet.proto.Codec;
import dev.facet.proto.Provenances;
import dev.facet.server.app.Limits;
import dev.facet.server.app.execution.RunQueue;
import dev.facet.server.app.instance.Instances;
import dev.facet.server.app.run.Submissions;
import dev.facet.store.BenchmarkStore;
import dev.facet.store.Page;
import dev.facet.store.RunStore;
import dev.facet.store.TraceStore;
import dev.facet.v1.Benchmark;
import dev.facet.v1.BenchmarkSlot;
import dev.facet.v1.CancelBenchmarkRequest;
import dev.facet.v1.CancelBenchmarkResponse;
import dev.facet.v1.DeleteBenchmarkRequest;
import dev.facet.v1.DeleteBenchmarkResponse;
import dev.facet.v1.GetBenchmarkRequest;
import dev.facet.v1.GetBenchmarkResponse;
import dev.facet.v1.ImportMeasurementsRequest;
import dev.facet.v1.ImportMeasurementsResponse;
import dev.facet.v1.ListBenchmarksRequest;
import dev.facet.v1.ListBenchmarksResponse;
import dev.facet.v1.ListMeasurementsRequest;
import dev.facet.v1.ListMeasurementsResponse;
import dev.facet.v1.Measurement;
import dev.facet.v1.Provenance;
import dev.facet.v1.Report;
import dev.facet.v1.Run;
import dev.facet.v1.RunSpec;
import dev.facet.v1.RunState;
import dev.facet.v1.SolveOptions;
import dev.facet.v1.StartBenchmarkRequest;
import dev.facet.v1.StartBenchmarkResponse;
import dev.facet.v1.Suite;
import dev.facet.v1.SuiteCase;
import dev.facet.v1.SuiteMethod;
import io.quarkus.narayana.jta.QuarkusTransaction;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Executions of suites, as clients see them. */
@Singleton
public final class Benchmarks {
    private static final int MOST_RUNS = 10_000;
    private static final int MOST_METHODS = 32;
    private static final int LONGEST_DESCRIPTION = 2000;

    private final BenchmarkStore store;
    private final RunStore runs;
    private final TraceStore traces;
    private final Submissions submissions;
    private final Instances instances;
    private final RunQueue queue;

    Benchmarks(
            BenchmarkStore store,
            RunStore runs,
            TraceStore traces,
            Submissions submissions,
            Instances instances,
            RunQueue queue) {
        this.store = store;
        this.runs = runs;
        this.traces = traces;
        this.submissions = submissions;
        this.instances = instances;
        this.queue = queue;
    }

    public StartBenchmarkResponse start(StartBenchmarkRequest request) {
        Suite.Builder suite = checked(request.getSuite());
        List<Instances.Draft> drafts = new ArrayList<>();
        for (SuiteCase.Builder each : suite.getCasesBuilderList()) {
            Submissions.Prepared prepared = submissions.prepare(each.getSpec());
            suite.getMethodsList().forEach(method -> Codec.options(BenchmarkRunner.options(prepared.spec(), method)));
            each.setSpec(prepared.spec());
            drafts.add(prepared.draft());
        }
        return StartBenchmarkResponse.newBuilder()
                .setBenchmark(QuarkusTransaction.requiringNew().call(() -> {
                    drafts.forEach(instances::save);
                    Benchmark benchmark = store.add(Submissions.newId(), suite.build(), Provenances.here(0));
                    queue.addBenchmark(benchmark.getId());
                    return benchmark;
                }))
                .build();
    }

    public GetBenchmarkResponse get(GetBenchmarkRequest request) {
        Benchmark benchmark = store.get(request.getId());
        if (request.getWithoutReport()) {
            return GetBenchmarkResponse.newBuilder().setBenchmark(benchmark).build();
        }
        BenchmarkReports reports = new BenchmarkReports(store.suite(benchmark.getId()), store.runs(benchmark.getId()));
        Report.Builder report = reports.report();
        return GetBenchmarkResponse.newBuilder()
                .setBenchmark(benchmark)
                .setReport(request.getWithErrors() ? report.addAllErrors(reports.errors(traces)) : report)
                .build();
    }

    public ListBenchmarksResponse list(ListBenchmarksRequest request) {
        Page<Benchmark> page = store.list(request);
        return ListBenchmarksResponse.newBuilder()
                .addAllBenchmarks(page.items())
                .setNextPageToken(page.nextToken())
                .build();
    }

    public ListMeasurementsResponse measurements(ListMeasurementsRequest request) {
        Page<Measurement> page = store.measurements(request);
        return ListMeasurementsResponse.newBuilder()
                .addAllMeasurements(page.items())
                .setNextPageToken(page.nextToken())
                .build();
    }

    /** Each becomes a run without a trace. Results under a label that was imported before replace those. */
    public ImportMeasurementsResponse importMeasurements(ImportMeasurementsRequest request) {
        Benchmark benchmark = store.get(request.getId());
        Suite suite = store.suite(benchmark.getId());
        Limits.count("measurements", request.getMeasurementsCount(), MOST_RUNS);
        Map<List<String>, Integer> repetitions = new HashMap<>();
        List<Run> outside = request.getMeasurementsList().stream()
                .map(each -> outsideRun(
                        benchmark,
                        suite,
                        each,
                        repetitions.merge(List.of(each.getCaseName(), each.getMethodLabel()), 1, Integer::sum)))
                .toList();
        QuarkusTransaction.requiringNew().run(() -> {
            store.runs(benchmark.getId()).stream()
                    .filter(run -> repetitions.containsKey(List.of(
                            run.getBenchmark().getCaseName(), run.getBenchmark().getMethodLabel())))
                    .forEach(run -> runs.remove(run.getId()));
            outside.forEach(run -> runs.add(run, RunStore.Request.NONE, List.of()));
        });
        return ImportMeasurementsResponse.newBuilder().setBenchmark(benchmark).build();
    }

    public CancelBenchmarkResponse cancel(CancelBenchmarkRequest request) {
        String id = store.get(request.getId()).getId();
        store.advance(id, RunState.RUN_STATE_FAILED, "It was cancelled.");
        store.runs(id).stream().filter(run -> !Codec.hasEnded(run.getState())).forEach(run -> runs.cancel(run.getId()));
        return CancelBenchmarkResponse.newBuilder().setBenchmark(store.get(id)).build();
    }

    public DeleteBenchmarkResponse delete(DeleteBenchmarkRequest request) {
        store.remove(request.getId());
        return DeleteBenchmarkResponse.getDefaultInstance();
    }

    private static Suite.Builder checked(Suite given) {
        Suite.Builder suite =
                given.toBuilder().setRepetitions(given.getRepetitions() == 0 ? 1 : given.getRepetitions());
        Limits.text("A suite's description", suite.getDescription(), LONGEST_DESCRIPTION);
        Limits.count("methods", suite.getMethodsCount(), MOST_METHODS);
        Limits.count(
                "runs in a suite",
                (long) suite.getCasesCount() * suite.getMethodsCount() * suite.getRepetitions(),
                MOST_RUNS);
        suite.getMethodsBuilderList()
                .forEach(method -> method.setLabel(
                        method.getLabel().isEmpty() ? Codec.method(method.getOptions()) : method.getLabel()));
        List<String> labels =
                suite.getMethodsList().stream().map(SuiteMethod::getLabel).toList();
        requireDistinct("name", List.of(suite.getName()));
        requireDistinct("method labels", labels);
        requireDistinct(
                "case names",
                suite.getCasesList().stream().map(SuiteCase::getName).toList());
        if (suite.getRepetitions() < 0
                || !(suite.getReferenceMargin() >= 0)
                || (!suite.getReference().isEmpty() && !labels.contains(suite.getReference()))) {
            throw new BadInputException(
                    "A suite's repetitions and margin cannot be negative, and its reference must be one of " + labels
                            + ".");
        }
        return suite;
    }

    private static void requireDistinct(String what, List<String> names) {
        names.forEach(name -> Limits.text("Each of a suite's " + what, name));
        if (names.isEmpty() || names.contains("") || Set.copyOf(names).size() < names.size()) {
            throw new BadInputException("A suite's " + what + " must be given, and must differ: " + names + ".");
        }
    }

    private static Run outsideRun(Benchmark benchmark, Suite suite, Measurement given, int repetition) {
        String label = Limits.text("A method's label", given.getMethodLabel());
        RunSpec spec = suite.getCasesList().stream()
                .filter(each -> each.getName().equals(given.getCaseName()))
                .findFirst()
                .orElseThrow(() -> new BadInputException("The benchmark has no case '" + given.getCaseName()
                        + "'. Its cases are "
                        + suite.getCasesList().stream().map(SuiteCase::getName).collect(Collectors.joining("; "))
                        + "."))
                .getSpec();
        if (label.isEmpty()
                || suite.getMethodsList().stream()
                        .anyMatch(method -> method.getLabel().equals(label))
                || !(given.getSeconds() > 0 && Double.isFinite(given.getSeconds()))) {
            throw new BadInputException("An outside result needs a label of its own and a positive time; '" + label
                    + "' has " + given.getSeconds() + " s.");
        }
        Run.Builder run = Run.newBuilder()
                .setId(Submissions.newId())
                .setSpec(spec.toBuilder()
                        .setName(given.getCaseName())
                        .setOptions(SolveOptions.newBuilder().setMethod(label)))
                .setProvenance(Provenance.newBuilder()
                        .setVersion(Limits.text("A version", given.getVersion()))
                        .setMachine(Limits.text("A machine", given.getMachine())))
                .setBenchmark(BenchmarkSlot.newBuilder()
                        .setBenchmarkId(benchmark.getId())
                        .setCaseName(given.getCaseName())
                        .setMethodLabel(label)
                        .setRepetition(repetition));
        if (given.getStatus().equals("failed")) {
            return run.setState(RunState.RUN_STATE_FAILED)
                    .setFailure("The outside solver failed.")
                    .build();
        }
        return run.setState(RunState.RUN_STATE_FINISHED)
                .setResult(Codec.message(new Result(
                        Codec.status(given.getStatus()),
                        "As the outside solver reported it; Facet has not checked it.",
                        given.getObjective(),
                        Double.NaN,
                        given.getIterations(),
                        given.getSeconds(),
                        "",
                        SparseVector.of(),
                        Map.of())))
                .build();
    }
}
