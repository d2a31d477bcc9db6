package dev.facet.cli.history;

import dev.facet.cli.client.CommonOptions;
import dev.facet.cli.client.Connection;
import dev.facet.cli.output.Format;
import dev.facet.cli.output.Grid;
import dev.facet.cli.output.OutputFile;
import dev.facet.cli.output.Plot;
import dev.facet.cli.output.RunJson;
import dev.facet.proto.Codec;
import dev.facet.v1.AuditServiceGrpc;
import dev.facet.v1.CompareRunsRequest;
import dev.facet.v1.CompareRunsResponse;
import dev.facet.v1.ComparedRun;
import dev.facet.v1.Curve;
import dev.facet.v1.GetTraceRequest;
import dev.facet.v1.Milestone;
import dev.facet.v1.Run;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Set runs side by side: options that differ, time to each accuracy, supports and convergence.")
public final class CompareCommand extends CommonOptions implements Callable<Integer> {
    @Parameters(arity = "2..*", paramLabel = "RUN", description = "Ids, unique prefixes, or 'last'.")
    List<String> references = new ArrayList<>();

    @Option(
            names = {"--svg", "--out"},
            paramLabel = "FILE",
            description = "Also write the convergence plot as SVG.")
    @Nullable
    String svg;

    @Option(names = "--by-iteration", description = "Plot against the iteration instead of the time.")
    boolean byIteration;

    @Override
    public Integer call() throws IOException {
        Connection connection = connect();
        CompareRunsResponse comparison = AuditServiceGrpc.newBlockingStub(connection.channel)
                .compareRuns(
                        CompareRunsRequest.newBuilder().addAllIds(references).build());
        Plot plot = new Plot(
                comparison.getRunsList().stream()
                        .map(each -> curve(connection, each.getRun()))
                        .toList(),
                byIteration ? "iteration + 1" : "seconds",
                true,
                "gap",
                true);
        if (svg != null) {
            new OutputFile(svg, List.of()).write(plot.in("svg"));
        }
        return print(
                Map.of(
                        "runs",
                        comparison.getRunsList().stream()
                                .map(CompareCommand::json)
                                .toList(),
                        "differences",
                        comparison.getDifferencesList().stream()
                                .map(RunJson::fields)
                                .toList()),
                () -> Stream.of(table(comparison).text(), List.of(""), plot.in("text"))
                        .flatMap(List::stream)
                        .toList());
    }

    private static Map<String, @Nullable Object> json(ComparedRun compared) {
        Map<String, @Nullable Object> json = RunJson.of(compared.getRun());
        json.put(
                "milestones",
                compared.getMilestonesList().stream().map(RunJson::fields).toList());
        json.put("support_overlap", compared.hasSupportOverlap() ? compared.getSupportOverlap() : null);
        return json;
    }

    private Curve curve(Connection connection, Run run) {
        Curve.Builder curve = Curve.newBuilder()
                .setMethodLabel(Format.shortId(run.getId()) + " "
                        + Codec.method(run.getSpec().getOptions()) + " "
                        + run.getSpec().getName());
        connection
                .runs
                .getTrace(GetTraceRequest.newBuilder().setId(run.getId()).build())
                .getTrace()
                .getIteratesList()
                .forEach(iterate -> curve.addX(byIteration ? iterate.getIteration() + 1.0 : iterate.getSeconds())
                        .addY(iterate.getGap()));
        return curve.build();
    }

    private static Grid table(CompareRunsResponse comparison) {
        List<ComparedRun> runs = comparison.getRunsList();
        BiFunction<String, Function<ComparedRun, String>, List<String>> row = (name, cell) ->
                Stream.concat(Stream.of(name), runs.stream().map(cell)).toList();
        Grid grid =
                new Grid(row.apply("run", each -> Format.shortId(each.getRun().getId())));
        comparison
                .getDifferencesList()
                .forEach(difference -> grid.add(Stream.concat(
                                Stream.of(difference.getName()),
                                difference.getValuesList().stream().map(value -> value.isEmpty() ? "(default)" : value))
                        .toList()));
        grid.add(row.apply("status", each -> Codec.statusLabel(each.getRun())))
                .add(row.apply("objective", each -> Format.digits(RunJson.objective(each.getRun()), 10)))
                .add(row.apply("gap", each -> Format.digits(RunJson.gap(each.getRun()), 3)))
                .add(row.apply("time", each -> Format.seconds(RunJson.seconds(each.getRun()))))
                .add(row.apply(
                        "support",
                        each -> Integer.toString(each.getRun().getResult().getSupport())))
                .add(row.apply(
                        "overlap with the first",
                        each -> each.hasSupportOverlap()
                                ? Format.digits(100 * each.getSupportOverlap(), 3) + "%"
                                : "-"));
        runs.stream()
                .flatMap(each -> each.getMilestonesList().stream())
                .map(Milestone::getRelativeGap)
                .distinct()
                .sorted(Comparator.reverseOrder())
                .forEach(accuracy -> grid.add(row.apply(
                        "relative gap " + Format.digits(accuracy, 1),
                        each -> each.getMilestonesList().stream()
                                .filter(milestone -> milestone.getRelativeGap() == accuracy)
                                .map(milestone -> Format.seconds(milestone.getSeconds()) + ", iteration "
                                        + milestone.getIteration())
                                .findFirst()
                                .orElse("-"))));
        return grid;
    }
}
