package dev.facet.core.problem;

import dev.facet.core.Dataset;
import java.util.List;

/** A fitted model that reads a table by its columns' names. */
public interface TableModel {
    /** The table's columns that the model uses. */
    List<String> columns();

    boolean isCategory(String column);

    /** The levels that a category was fitted with, where they are known. */
    default List<String> levels(String column) {
        return List.of();
    }

    /** Whether the column may have missing numbers. */
    default boolean fillsIn(String column) {
        return false;
    }

    /** The table holds {@code features}, {@code columns} and any levels, as for fitting. Columns are matched by name. */
    Predictor.Predictions predict(Dataset table);
}
