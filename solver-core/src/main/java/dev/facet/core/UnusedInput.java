package dev.facet.core;

import dev.facet.core.table.Encoding;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What a problem was given and does not use. Parts and defaults that its type does not declare are found here; the problem
 * adds those of its own that have no bearing under its other settings. {@link Facet#solve} checks it for every client.
 */
@Internal
public final class UnusedInput {
    /** A request may hold any number of parts, with names of any length. */
    private static final int MOST_WARNINGS = 20;

    private static final int LONGEST_NAME = 80;

    private final ProblemType type;
    private final Dataset data;
    private final Arguments arguments;
    private final List<String> warnings = new ArrayList<>();
    private final List<String> nearMisses = new ArrayList<>();

    public UnusedInput(ProblemType type, Dataset data, Arguments arguments) {
        this.type = type;
        this.data = data;
        this.arguments = arguments;
        data.matrices().keySet().forEach(name -> checkPart(name, Part.Kind.MATRIX));
        // How a file numbered its columns is a fact about the data, and asks for nothing.
        data.texts().keySet().stream()
                .filter(name -> !name.equals(Encoding.INDEX_BASE) && !name.equals(Encoding.MISSING_CODES))
                .forEach(name -> checkPart(name, Part.Kind.TEXTS));
        data.defaults().keySet().forEach(this::checkDefault);
    }

    /** For a problem that has no parameters. */
    public UnusedInput(ProblemType type, Dataset data) {
        this(type, data, new Arguments(type.name(), List.of(), Map.of()));
    }

    /** The words for any input that had no effect. */
    public static String warning(String input, String reason) {
        return input + " was not used: " + reason + ".";
    }

    /** Names those of the parameters that the run itself gave, if the condition holds. */
    public UnusedInput parametersIf(boolean unused, String reason, String... names) {
        Stream.of(names)
                .filter(name -> unused && arguments.given().containsKey(name))
                .filter(name -> !arguments.text(name).equals(data.defaults().getOrDefault(name, "false")))
                .forEach(name -> warnings.add(warning(name, reason)));
        return this;
    }

    /** Names those of the parts that the data has, if the condition holds. */
    public UnusedInput partsIf(boolean unused, String reason, String... names) {
        type.parts().stream()
                .filter(part -> unused && List.of(names).contains(part.name()) && part.isIn(data))
                .forEach(part -> warnings.add(warning("The " + described(part.name(), part.kind()), reason)));
        return this;
    }

    /** Without the misspelt input, the answer would be to another question. */
    public void refuseNearMisses() {
        if (!nearMisses.isEmpty()) {
            throw new BadInputException(String.join(" ", first(nearMisses)));
        }
    }

    public List<String> warnings() {
        return first(warnings);
    }

    /** One dataset may serve several problems, so another problem's part is no misspelling. */
    private void checkPart(String name, Part.Kind kind) {
        if (declares(type, name, kind)) {
            return;
        }
        List<Part> absent =
                type.parts().stream().filter(part -> !part.isIn(data)).toList();
        Optional<String> meant = Spelling.meant(
                        name, absent.stream().map(Part::name).toList())
                .filter(unused -> Catalog.problems().stream().noneMatch(other -> declares(other, name, kind)));
        absent.stream()
                .filter(part -> meant.equals(Optional.of(part.name())))
                .findFirst()
                .ifPresent(part -> nearMisses.add(type.name() + " takes no " + described(name, kind)
                        + ". Did you mean the " + described(part.name(), part.kind()) + "?"));
        warnings.add(warning(
                "The " + described(name, kind),
                type.name() + " takes "
                        + type.parts().stream().map(Part::name).distinct().collect(Collectors.joining(", "))));
    }

    private void checkDefault(String name) {
        if (declares(type, name)) {
            return;
        }
        List<String> unset = type.parameters().stream()
                .map(Parameter::name)
                .filter(known -> !arguments.given().containsKey(known))
                .toList();
        Spelling.meant(name, unset)
                .filter(unused -> Catalog.problems().stream().noneMatch(other -> declares(other, name)))
                .ifPresent(meant -> nearMisses.add(type.name() + " has no parameter " + quoted(name)
                        + ", for which the data has a default. Did you mean '" + meant + "'?"));
        warnings.add(warning("The data's default " + quoted(name), type.name() + " has no such parameter"));
    }

    private static boolean declares(ProblemType type, String name, Part.Kind kind) {
        return type.parts().stream().anyMatch(part -> part.name().equals(name) && part.kind() == kind);
    }

    private static boolean declares(ProblemType type, String parameter) {
        return type.parameters().stream().anyMatch(known -> known.name().equals(parameter));
    }

    private static String described(String name, Part.Kind kind) {
        return (kind == Part.Kind.MATRIX ? "matrix " : "list of texts ") + quoted(name);
    }

    private static String quoted(String name) {
        return "'" + (name.length() > LONGEST_NAME ? name.substring(0, LONGEST_NAME) + "..." : name) + "'";
    }

    private static List<String> first(List<String> sentences) {
        return sentences.size() <= MOST_WARNINGS
                ? List.copyOf(sentences)
                : Stream.concat(
                                sentences.stream().limit(MOST_WARNINGS),
                                Stream.of("Nor were " + (sentences.size() - MOST_WARNINGS) + " more inputs used."))
                        .toList();
    }
}
