package dev.facet.cli.solve;

import dev.facet.cli.output.Console;
import dev.facet.core.BadInputException;
import dev.facet.core.Parameter;
import dev.facet.core.UnusedInput;
import dev.facet.formats.source.Cells;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import picocli.CommandLine.Model.ArgGroupSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Declared parameters as flags, so that a new one reaches the command line and its help without an edit here. */
public final class Flags {
    /** Where a second value asks for something else than either, and what to say then. */
    private static final Map<String, String> SINGLE = Map.of(
            "start",
            "All treated units share one start, so solve for each start by itself, with --exclude for the other units.");

    private final Map<String, OptionSpec> flags = new LinkedHashMap<>();
    private final Set<String> repeatable = new HashSet<>();

    public void addTo(CommandSpec command, String heading, List<Parameter> parameters) {
        ArgGroupSpec.Builder group =
                ArgGroupSpec.builder().validate(false).exclusive(false).heading("%n" + heading + ":%n");
        for (Parameter parameter : parameters) {
            boolean flag = parameter.kind() == Parameter.Kind.FLAG;
            String description = parameter.description()
                    + (parameter.kind() != Parameter.Kind.CHOICE
                            ? ""
                            : " One of " + String.join(", ", parameter.choices()) + ".")
                    + (flag || parameter.defaultValue().isEmpty()
                            ? ""
                            : " The default is " + parameter.defaultValue() + ".");
            OptionSpec.Builder option = OptionSpec.builder("--" + parameter.name())
                    .description(description.replace("%", "%%"))
                    .type(flag ? boolean.class : String[].class);
            if (parameter.isRepeatable()) {
                repeatable.add(parameter.name());
            }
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

    /** Those that were given. Of a flag that is given twice the last value counts, with a warning. */
    public Map<String, String> values() {
        Map<String, String> values = new TreeMap<>();
        flags.forEach((name, option) -> {
            Object value = option.getValue();
            if (value != null && !value.equals(false)) {
                values.put(
                        name, value instanceof String[] several ? oneValue(name, List.of(several)) : value.toString());
            }
        });
        return values;
    }

    /** The values of a flag's KEY=VALUE words. */
    static Map<String, String> pairs(String flag, List<String> words) {
        Map<String, List<String>> given = new LinkedHashMap<>();
        for (String word : words) {
            String[] pair = word.split("=", 2);
            if (pair.length < 2) {
                throw new BadInputException(flag + " takes KEY=VALUE, not " + Cells.quote(word) + ".");
            }
            given.computeIfAbsent(pair[0], key -> new ArrayList<>()).add(pair[1]);
        }
        Map<String, String> values = new LinkedHashMap<>();
        given.forEach((key, all) -> values.put(key, last(flag + " " + key, all)));
        return values;
    }

    private static String last(String flag, List<String> values) {
        String last = values.get(values.size() - 1);
        values.stream()
                .filter(value -> !value.equals(last))
                .distinct()
                .forEach(value -> Console.warn(UnusedInput.warning(
                        flag + " " + Cells.quote(value),
                        "it is given again as " + Cells.quote(last) + ", and only the last counts")));
        return last;
    }

    private String oneValue(String name, List<String> values) {
        if (SINGLE.containsKey(name) && Set.copyOf(values).size() > 1) {
            throw new BadInputException(
                    "--" + name + " is given as " + String.join(" and as ", values) + ". " + SINGLE.get(name));
        }
        return repeatable.contains(name) ? String.join("\n", values) : last("--" + name, values);
    }
}
