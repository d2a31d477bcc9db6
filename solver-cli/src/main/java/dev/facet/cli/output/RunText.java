package dev.facet.cli.output;

import com.google.protobuf.Value;
import dev.facet.proto.Codec;
import dev.facet.v1.Provenance;
import dev.facet.v1.Run;
import dev.facet.v1.RunSpec;
import dev.facet.v1.SolveResult;
import dev.facet.v1.Weights;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A run for people. It knows no problem: it lays out whatever details there are. */
public final class RunText {
    private static final int MOST_WEIGHTS = 30;
    private static final int MOST_LISTED = 40;

    /** These details are long, and there for drawing or predicting. */
    private static final Set<String> NOT_SHOWN = Set.of(
            "weights",
            "notes",
            "warnings",
            "shares",
            "points",
            "columns",
            "targets",
            "path",
            "cross_validation",
            "placebos",
            "categories",
            "imputed",
            "risk_shares",
            "assets",
            "decision_scale");

    private RunText() {}

    public static List<String> of(Run run) {
        SolveResult result = run.getResult();
        if (!run.hasResult()) {
            return List.of(Codec.statusLabel(run)
                    + (run.hasProgress()
                            ? ": " + ProgressLine.text(run.getProgress())
                            : run.getFailure().isEmpty() ? "" : ": " + run.getFailure()));
        }
        Map<String, Object> details = Codec.details(result.getDetails());
        List<String> lines = new ArrayList<>(weights(run, details));
        details.forEach((name, value) -> lines.addAll(
                NOT_SHOWN.contains(name) || !(value instanceof Map<?, ?> table) ? List.of() : table(table)));
        if (details.get("path") instanceof Map<?, ?> path && !details.containsKey("cross_validation")) {
            lines.addAll(table(path));
        }
        Grid facts = new Grid("status", Codec.statusLabel(run));
        if (Double.isFinite(result.getObjective())) {
            facts.add(List.of("objective", Format.digits(result.getObjective(), 10)))
                    .add(List.of("gap", Format.digits(result.getGap(), 3)));
        }
        details.forEach((name, value) -> {
            if (!NOT_SHOWN.contains(name) && !(value instanceof Map)) {
                facts.add(List.of(name.replace('_', ' '), text(value)));
            }
        });
        facts.add(List.of(
                "solved in",
                Format.seconds(result.getSolveSeconds()) + ", " + result.getIterations()
                        + (result.getIterations() == 1 ? " iteration of " : " iterations of ")
                        + Codec.method(run.getSpec().getOptions())));
        lines.addAll(facts.text());
        lines.add(result.getMessage());
        List<String> warnings = warnings(run);
        ((List<?>) details.getOrDefault("notes", List.of()))
                .forEach(note -> lines.add((warnings.contains(note.toString()) ? Console.WARNING : "") + note));
        return lines;
    }

    public static List<String> warnings(Run run) {
        return run
                .getResult()
                .getDetails()
                .getFieldsOrDefault("warnings", Value.getDefaultInstance())
                .getListValue()
                .getValuesList()
                .stream()
                .map(Value::getStringValue)
                .toList();
    }

    /** Where and when a stored run was made. */
    public static List<String> record(Run run) {
        Provenance where = run.getProvenance();
        RunSpec spec = run.getSpec();
        Map<String, Object> settings = new LinkedHashMap<>(spec.getParametersMap());
        settings.putAll(spec.getOptions().getMethodParametersMap());
        spec.getOptions().toBuilder()
                .clearStart()
                .clearMethodParameters()
                .getAllFields()
                .forEach((field, value) -> settings.put(field.getName(), value));
        Grid grid = new Grid("run", run.getId())
                .add(List.of("name", spec.getName() + (spec.getTagsCount() > 0 ? " " + spec.getTagsList() : "")))
                .add(List.of(
                        "problem",
                        spec.getProblem() + " "
                                + settings.entrySet().stream()
                                        .map(Object::toString)
                                        .collect(Collectors.joining(" "))))
                .add(List.of(
                        spec.hasLocation() ? "location" : "instance",
                        spec.hasInstanceId()
                                ? spec.getInstanceId()
                                : spec.hasLocation() ? spec.getLocation() : "none: the objective was a client's"))
                .add(List.of("created", Format.time(run.getCreateTime())));
        if (run.hasProvenance()) {
            grid.add(List.of(
                    "solved by",
                    Stream.of(
                                    "version " + where.getVersion(),
                                    where.getKernel()
                                            + (where.getKernelReason().isEmpty()
                                                    ? ""
                                                    : " (" + where.getKernelReason() + ")"),
                                    where.getThreads() + " threads",
                                    where.getCpu(),
                                    where.getJvm())
                            .filter(part -> !part.isEmpty())
                            .collect(Collectors.joining(", "))));
        }
        return grid.text();
    }

    public static void save(Run run, OutputFile file) throws IOException {
        Map<String, Object> details = Codec.details(run.getResult().getDetails());
        if (file.endsWith(".json")) {
            file.write(List.of(Console.jsonText(RunJson.of(run))));
        } else if (details.get("targets") instanceof List<?> targets
                && details.get("columns") instanceof List<?> columns) {
            double[] all = Codec.vector(run.getResult().getSolution()).toDense();
            Grid grid =
                    new Grid(Stream.concat(Stream.of("target"), columns.stream().map(Object::toString))
                            .toList());
            IntStream.range(0, targets.size())
                    .forEach(target -> grid.add(Stream.<Object>concat(
                                    Stream.of(targets.get(target)),
                                    Arrays.stream(all, target * columns.size(), (target + 1) * columns.size())
                                            .boxed())
                            .toList()));
            file.write(grid.csv());
        } else {
            Grid grid = new Grid("name", "weight");
            named(run, details).forEach((name, weight) -> grid.add(List.of(name, weight)));
            Optional.ofNullable(details.get("intercept"))
                    .ifPresent(intercept -> grid.add(List.of("(intercept)", intercept)));
            file.write(grid.csv());
        }
    }

    private static Map<?, ?> named(Run run, Map<String, Object> details) {
        Weights solution = run.getResult().getSolution();
        return details.get("weights") instanceof Map<?, ?> weights
                ? weights
                : IntStream.range(0, solution.getIndicesCount())
                        .boxed()
                        .collect(Collectors.toMap(
                                entry -> Integer.toString(solution.getIndices(entry) + 1),
                                solution::getValues,
                                (first, second) -> first,
                                LinkedHashMap::new));
    }

    private static List<String> weights(Run run, Map<String, Object> details) {
        Map<?, ?> weights = named(run, details);
        if (details.containsKey("vertices")
                || details.containsKey("support_vectors")
                || run.getResult().getSolution().getLength() == 0) {
            return List.of();
        }
        boolean ofSum = details.containsKey("shares");
        Map<?, ?> shares = (Map<?, ?>) details.getOrDefault(ofSum ? "shares" : "risk_shares", Map.of());
        Grid grid = shares.isEmpty()
                ? new Grid("name", "weight")
                : new Grid("name", "weight", ofSum ? "share" : "risk share");
        weights.entrySet().stream()
                .sorted(Comparator.comparingDouble(entry -> -Math.abs(((Number) entry.getValue()).doubleValue())))
                .limit(MOST_WEIGHTS)
                .forEach(entry -> grid.add(Stream.of(entry.getKey(), entry.getValue(), shares.get(entry.getKey()))
                        .filter(Objects::nonNull)
                        .toList()));
        List<String> lines = new ArrayList<>(weights.isEmpty() ? List.of("Every weight is zero.") : grid.text());
        if (weights.size() > MOST_WEIGHTS) {
            lines.add("... and " + (weights.size() - MOST_WEIGHTS) + " smaller ones; --out or --json gives all.");
        }
        lines.add("");
        return lines;
    }

    /** A map of lists, as columns. */
    private static List<String> table(Map<?, ?> detail) {
        Map<String, List<?>> columns = new LinkedHashMap<>();
        detail.forEach((name, value) -> {
            if (value instanceof List<?> column) {
                columns.put(name.toString().replace('_', ' '), column);
            }
        });
        Grid grid = new Grid(List.copyOf(columns.keySet()));
        IntStream.range(0, columns.values().stream().mapToInt(List::size).min().orElse(0))
                .forEach(row -> grid.add(
                        columns.values().stream().map(column -> column.get(row)).toList()));
        return Stream.concat(grid.text().stream(), Stream.of("")).toList();
    }

    private static String text(Object value) {
        if (value instanceof List<?> list) {
            return list.stream().limit(MOST_LISTED).map(RunText::text).collect(Collectors.joining(", "))
                    + (list.size() > MOST_LISTED ? ", ..." : "");
        }
        return value instanceof Double number
                ? number == Math.rint(number) && Math.abs(number) < 1e15
                        ? Format.exact(number)
                        : Format.digits(number, 8)
                : value.toString();
    }
}
