package dev.facet.core;

import java.util.List;

/**
 * A named setting of a problem, a method or a generator. Values travel as text, so that a new one reaches the API and
 * the command line without an edit there.
 *
 * @param name in lower case with hyphens; for a problem it is the flag, less its two dashes
 * @param kind what the text must hold
 * @param defaultValue the value where none is given, or empty where there is no fixed one
 * @param choices the words allowed for {@link Kind#CHOICE}, or in place of a {@link Kind#NUMBER}
 * @param description one sentence
 */
public record Parameter(String name, Kind kind, String defaultValue, List<String> choices, String description) {
    private static final String REPEATABLE = " May be repeated; in the API, give one a line.";

    /** What a value must be. A {@code FLAG} is {@code true} or {@code false}. */
    public enum Kind {
        NUMBER,
        INTEGER,
        FLAG,
        CHOICE,
        TEXT
    }

    public static Parameter number(String name, String defaultValue, String description) {
        return new Parameter(name, Kind.NUMBER, defaultValue, List.of(), description);
    }

    public static Parameter integer(String name, String defaultValue, String description) {
        return new Parameter(name, Kind.INTEGER, defaultValue, List.of(), description);
    }

    public static Parameter flag(String name, String description) {
        return new Parameter(name, Kind.FLAG, "false", List.of(), description);
    }

    public static Parameter choice(String name, String defaultValue, List<String> choices, String description) {
        return new Parameter(name, Kind.CHOICE, defaultValue, List.copyOf(choices), description);
    }

    /** A text of one item a line, whose flag may be repeated. */
    public static Parameter list(String name, String description) {
        return text(name, description + REPEATABLE);
    }

    /** This number, for which the word may stand too. */
    public Parameter or(String word) {
        return new Parameter(name, kind, defaultValue, List.of(word), description);
    }

    public boolean isRepeatable() {
        return description.endsWith(REPEATABLE);
    }

    public static Parameter text(String name, String description) {
        return new Parameter(name, Kind.TEXT, "", List.of(), description);
    }
}
