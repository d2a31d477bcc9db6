package dev.facet.cli.history;

import dev.facet.cli.client.Connection;
import dev.facet.cli.output.Console;
import dev.facet.cli.output.Grid;
import dev.facet.cli.output.OutputFile;
import dev.facet.cli.solve.Flags;
import dev.facet.core.BadInputException;
import dev.facet.core.Catalog;
import dev.facet.core.Dataset;
import dev.facet.core.Result;
import dev.facet.core.problem.Predictor;
import dev.facet.core.problem.SupportVectorMachine;
import dev.facet.core.problem.TableModel;
import dev.facet.core.table.Encoding;
import dev.facet.formats.DataFiles;
import dev.facet.formats.load.Loaded;
import dev.facet.formats.source.ReadOptions;
import dev.facet.proto.Codec;
import dev.facet.proto.DataAssembler;
import dev.facet.v1.ArchiveRecord;
import dev.facet.v1.ExportRunRequest;
import dev.facet.v1.Run;
import dev.facet.v1.TransferServiceGrpc;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description =
                "Apply a stored regression or support vector machine to a file, matching columns by name. Prints CSV.",
        abbreviateSynopsis = true)
public final class PredictCommand extends RunCommands.OnRun {
    private static final Set<String> MODELS = Set.of("lasso", "logistic", "least-squares", "svm", "one-class");

    @Parameters(index = "1", paramLabel = "FILE", description = "The rows to predict.")
    String file = "";

    @Option(names = "--out", paramLabel = "FILE", description = "Write the CSV here instead.")
    @Nullable
    String out;

    private final Flags flags = new Flags();

    public static CommandSpec spec() {
        PredictCommand command = new PredictCommand();
        CommandSpec spec = CommandSpec.forAnnotatedObject(command);
        command.flags.addTo(spec, "Reading files", ReadOptions.COMMON);
        return spec;
    }

    /** What a run predicts with: the heading of its values, and its classes, of which the second begins at the threshold. */
    private record Model(TableModel table, String heading, List<String> classes, double threshold) {}

    @Override
    public Integer call() throws IOException {
        Connection connection = connect();
        Run run = connection.run(reference);
        Model model = model(connection, run);
        Loaded loaded = DataFiles.forModel(file, model.table(), reading(run));
        Console.note(loaded.summary());
        loaded.warnings().forEach(Console::warn);
        Predictor.Predictions predictions = model.table().predict(loaded.data());
        predictions.notes().forEach(Console::note);
        List<Double> values = predictions.values();
        List<String> rows = loaded.data().text("rows");
        List<String> classes = model.classes().isEmpty()
                ? List.of()
                : values.stream()
                        .map(value -> model.classes().get(value >= model.threshold() ? 1 : 0))
                        .toList();
        Grid grid = classes.isEmpty() ? new Grid("row", model.heading()) : new Grid("row", model.heading(), "class");
        IntStream.range(0, rows.size())
                .forEach(row -> grid.add(
                        classes.isEmpty()
                                ? List.of(rows.get(row), values.get(row))
                                : List.of(rows.get(row), values.get(row), classes.get(row))));
        if (out != null) {
            new OutputFile(out, List.of(file)).write(grid.csv());
        }
        return print(
                classes.isEmpty()
                        ? Map.of("run", run.getId(), "rows", rows, "predictions", values)
                        : Map.of("run", run.getId(), "rows", rows, "predictions", values, "classes", classes),
                () -> out == null ? grid.csv() : List.of());
    }

    /** What the fit's file showed, or was said to have, holds for this one too. */
    private ReadOptions reading(Run run) {
        Map<String, Object> details = Codec.result(run.getResult()).details();
        ReadOptions given = new ReadOptions(flags.values(), Console.bar("Reading"));
        ReadOptions based = details.containsKey(Encoding.INDEX_BASE)
                        && given.peek("index-base").isEmpty()
                ? given.with("index-base", "0")
                : given;
        return details.get(Encoding.MISSING_CODES) instanceof List<?> codes
                ? based.with(
                        ReadOptions.MISSING_IN_FIT,
                        codes.stream().map(Object::toString).collect(Collectors.joining(",")))
                : based;
    }

    private static Model model(Connection connection, Run run) {
        String problem = run.getSpec().getProblem();
        if (!MODELS.contains(problem) || !run.getResult().getDetails().containsFields("weights")) {
            throw new BadInputException("Run " + run.getId() + " (" + problem + ", " + Codec.statusLabel(run)
                    + ") holds no regression model or support vector machine to predict with.");
        }
        Result result = Codec.result(run.getResult());
        if (result.details().containsKey("support_vectors")
                && Catalog.problem(problem)
                                .create(
                                        trainingData(connection, run),
                                        run.getSpec().getParametersMap())
                        instanceof SupportVectorMachine machine) {
            return new Model(machine.model(result), "decision", machine.classes(), 0);
        }
        Predictor predictor = Predictor.of(result);
        List<String> classes = predictor.model().classes();
        return new Model(predictor, classes.isEmpty() ? "prediction" : "probability", classes, 0.5);
    }

    /** A result only names its support vectors; their rows are in the run's instance. */
    private static Dataset trainingData(Connection connection, Run run) {
        DataAssembler data = new DataAssembler(bytes -> {});
        TransferServiceGrpc.newBlockingStub(connection.channel)
                .exportRun(ExportRunRequest.newBuilder()
                        .setId(run.getId())
                        .setResultInPieces(true)
                        .build())
                .forEachRemaining(response -> Optional.of(response.getRecord())
                        .filter(ArchiveRecord::hasData)
                        .ifPresent(record -> data.add(record.getData())));
        return data.finish();
    }
}
