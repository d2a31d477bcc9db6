package dev.facet.core.problem;

import dev.facet.core.Part;
import java.util.List;

/** The parts that several problems share. */
final class Parts {
    static final Part FEATURES =
            Part.matrix("features", "m x n", "One observation a row.").asRequired();
    static final Part COLUMNS = Part.texts("columns", "n", "The columns' names.");
    static final Part ROWS = Part.texts("rows", "m", "The rows' names.");
    static final Part SAMPLE_WEIGHTS = Part.matrix("sample_weights", "m x 1", "Each row's weight.");

    static final List<Part> LABELS = List.of(
            Part.matrix("target", "m x 1", "Each row's label: one of two numbers.")
                    .asRequired(),
            Part.texts("classes", "2", "The names of the smaller and the larger label."));

    static final List<Part> LEVELS = List.of(
            Part.texts(
                    "levels",
                    "l",
                    "The levels of all categories. A category's cells are places among its own, from 0, or NaN."),
            Part.texts("level_columns", "l", "The column of each level."));

    static final List<Part> BOUNDS = List.of(
            Part.matrix("lower", "n x 1", "Each variable's least weight."),
            Part.matrix("upper", "n x 1", "Each variable's greatest weight."));

    private Parts() {}

    static List<Part> of(List<List<Part>> groups) {
        return groups.stream().flatMap(List::stream).toList();
    }
}
