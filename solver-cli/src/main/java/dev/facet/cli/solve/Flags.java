package dev.facet.cli.solve;

import dev.facet.core.Parameter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import picocli.CommandLine.Model.ArgGroupSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Declared parameters as flags, so that a new one reaches the command line and its help without an edit here. */
public final class Flags {
    private final Map<String, OptionSpec> flags = new LinkedHashMap<>();

    public void addTo(CommandSpec command, String heading, List<Parameter> parameters) {
        ArgGroupSpec.Builder group =
                ArgGroupSpec.builder().validate(false).exclusive(false).heading("%n" + heading + ":%n");
        for (Parameter parameter : parameters) {
            boolean flag = parameter.kind() == Parameter.Kind.FLAG;
            String description = parameter.description()
                    + (parameter.choices().isEmpty() ? "" : " One of " + String.join(", ", parameter.choices()) + ".")
                    + (flag || parameter.defaultValue().isEmpty()
                            ? ""
                            : " The default is " + parameter.defaultValue() + ".");
            OptionSpec.Builder option = OptionSpec.builder("--" + parameter.name())
                    .description(description.replace("%", "%%"))
                    .type(flag ? boolean.class : parameter.isRepeatable() ? String[].class : String.class);
            if (!flag) {
                option.paramLabel(
                        parameter.kind() == Parameter.Kind.INTEGER
                                ? "N"
                                : parameter.kind() == Parameter.Kind.NUMBER ? "X" : "TEXT");
            }
            flags.put(
                    parameter.name(),
                    (parameter.choices().isEmpty() ? option : option.completionCandidates(parameter.choices()))
                            .build());
            group.addArg(flags.get(parameter.name()));
        }
        if (!parameters.isEmpty()) {
            command.addArgGroup(group.build());
        }
    }

    /** Those that were given. */
    public Map<String, String> values() {
        Map<String, String> values = new TreeMap<>();
        flags.forEach((name, option) -> {
            Object value = option.getValue();
            if (value != null && !value.equals(false)) {
                values.put(name, value instanceof String[] several ? String.join("\n", several) : value.toString());
            }
        });
        return values;
    }
}
