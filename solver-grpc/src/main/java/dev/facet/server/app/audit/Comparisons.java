package dev.facet.server.app.audit;

import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.facet.core.BadInputException;
import dev.facet.proto.Codec;
import dev.facet.store.RunStore;
import dev.facet.store.TraceStore;
import dev.facet.v1.CompareRunsRequest;
import dev.facet.v1.CompareRunsResponse;
import dev.facet.v1.ComparedRun;
import dev.facet.v1.Run;
import dev.facet.v1.RunSpec;
import dev.facet.v1.SolveOptions;
import dev.facet.v1.Weights;
import jakarta.inject.Singleton;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeMap;

/** Runs side by side. */
@Singleton
public final class Comparisons {
    private static final int MOST_RUNS = 16;

    private final RunStore runs;
    private final TraceStore traces;

    Comparisons(RunStore runs, TraceStore traces) {
        this.runs = runs;
        this.traces = traces;
    }

    public CompareRunsResponse compare(CompareRunsRequest request) {
        if (request.getIdsCount() < 2 || request.getIdsCount() > MOST_RUNS) {
            throw new BadInputException(
                    "Name from 2 to " + MOST_RUNS + " runs to compare, not " + request.getIdsCount() + ".");
        }
        List<Run> all = request.getIdsList().stream().map(runs::get).toList();
        CompareRunsResponse.Builder response = CompareRunsResponse.newBuilder();
        for (Run run : all) {
            ComparedRun.Builder compared = response.addRunsBuilder()
                    .setRun(runs.summary(run.getId()))
                    .addAllMilestones(traces.milestones(run.getId()));
            overlap(all.get(0).getResult().getSolution(), run.getResult().getSolution())
                    .ifPresent(compared::setSupportOverlap);
        }
        List<Map<String, String>> settings =
                all.stream().map(Comparisons::settings).toList();
        settings.stream().flatMap(each -> each.keySet().stream()).distinct().forEach(name -> {
            List<String> values =
                    settings.stream().map(each -> each.getOrDefault(name, "")).toList();
            if (Set.copyOf(values).size() > 1) {
                response.addDifferencesBuilder().setName(name).addAllValues(values);
            }
        });
        return response.build();
    }

    private static OptionalDouble overlap(Weights first, Weights other) {
        if (first.getLength() == 0 || first.getLength() != other.getLength()) {
            return OptionalDouble.empty();
        }
        Set<Integer> union = new HashSet<>(first.getIndicesList());
        union.addAll(other.getIndicesList());
        return OptionalDouble.of(
                union.isEmpty()
                        ? 1
                        : (double) (first.getIndicesCount() + other.getIndicesCount() - union.size()) / union.size());
    }

    private static Map<String, String> settings(Run run) {
        RunSpec spec = run.getSpec();
        SolveOptions options = spec.getOptions();
        Map<String, String> settings = new LinkedHashMap<>();
        settings.put("problem", spec.getProblem());
        settings.put(
                "instance",
                spec.getInstanceId()
                        .substring(0, Math.min(12, spec.getInstanceId().length())));
        settings.put("method", Codec.method(options));
        settings.putAll(new TreeMap<>(spec.getParametersMap()));
        settings.putAll(new TreeMap<>(options.getMethodParametersMap()));
        for (Map.Entry<FieldDescriptor, Object> field : options.toBuilder()
                .clearMethod()
                .clearMethodParameters()
                .getAllFields()
                .entrySet()) {
            settings.put(
                    field.getKey().getName().replace('_', '-'),
                    field.getValue() instanceof Weights start
                            ? start.getIndicesCount() + " non-zeros"
                            : field.getValue().toString());
        }
        settings.put("kernel", run.getProvenance().getKernel());
        settings.put("version", run.getProvenance().getVersion());
        return settings;
    }
}
