package dev.facet.cli.history;

import dev.facet.cli.output.Console;
import dev.facet.cli.output.Grid;
import dev.facet.cli.output.OutputFile;
import dev.facet.cli.solve.Flags;
import dev.facet.core.BadInputException;
import dev.facet.core.Catalog;
import dev.facet.core.Layout;
import dev.facet.core.problem.LinearModel;
import dev.facet.core.problem.Predictor;
import dev.facet.formats.DataFiles;
import dev.facet.formats.load.Loaded;
import dev.facet.formats.source.ReadOptions;
import dev.facet.proto.Codec;
import dev.facet.v1.Run;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description =
                "Apply a stored lasso, logistic or least-squares model to a file, matching columns by name. Prints CSV.",
        abbreviateSynopsis = true)
public final class PredictCommand extends RunCommands.OnRun {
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

    @Override
    public Integer call() throws IOException {
        Run run = connect().run(reference);
        if (run.getResult().getSolution().getLength() == 0
                || !run.getRerunnable()
                || !Set.of(Layout.SUPERVISED, Layout.LABELLED)
                        .contains(Catalog.problem(run.getSpec().getProblem()).layout())) {
            throw new BadInputException(
                    "Run " + run.getId() + " (" + run.getSpec().getProblem() + ", " + Codec.statusLabel(run)
                            + ") holds no regression model to predict with.");
        }
        Predictor predictor = Predictor.of(Codec.result(run.getResult()));
        LinearModel model = predictor.model();
        Loaded loaded = DataFiles.forModel(file, predictor, new ReadOptions(flags.values(), Console.bar("Reading")));
        Console.note(loaded.summary());
        Predictor.Predictions predictions = predictor.predict(loaded.data());
        predictions.notes().forEach(Console::note);
        List<Double> values = predictions.values();
        List<String> rows = loaded.data().text("rows");
        List<String> classes = model.classes().isEmpty()
                ? List.of()
                : values.stream()
                        .map(probability -> model.classes().get(probability >= 0.5 ? 1 : 0))
                        .toList();
        Grid grid = classes.isEmpty() ? new Grid("row", "prediction") : new Grid("row", "probability", "class");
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
}
