package dev.facet.formats.load;

import dev.facet.core.Dataset;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;
import dev.facet.formats.source.Cells;
import dev.facet.formats.source.ReadOptions;
import dev.facet.formats.table.Table;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A portfolio's limits: {@code name,min,max,group} for assets, and {@code group,min,max} for groups. An empty cell is no limit. */
final class LimitFiles {
    private LimitFiles() {}

    static Loaded addTo(Loaded loaded, ReadOptions options) {
        Dataset data = loaded.data();
        String summary = loaded.summary();
        for (String option : List.of("limits", "group-limits")) {
            if (options.get(option).isPresent()) {
                Table table = SideFiles.read(
                        options,
                        each -> requireKnown(
                                Tables.read(
                                        options.get(option).get(),
                                        each.with("header", "yes").with("categories", "name,group")),
                                option));
                data = option.equals("limits")
                        ? withAssets(data, table)
                        : data.with("groups", names(table)).with("group_limits", limits(table));
                summary += " Read " + table.source + ": limits for "
                        + Cells.count(table.rows(), option.equals("limits") ? "asset" : "group") + ".";
            }
        }
        return new Loaded(data, summary, loaded.parameters());
    }

    private static Dataset withAssets(Dataset data, Table table) {
        OptionalInt groups = table.search("group");
        Dataset more = data.with("limited", names(table)).with("limits", limits(table));
        return groups.isPresent() ? more.with("limit_groups", table.texts(groups.getAsInt())) : more;
    }

    /** A misspelt heading would otherwise lift its limits without a word. */
    private static Table requireKnown(Table table, String option) {
        List<String> known = option.equals("limits") ? List.of("min", "max", "group") : List.of("min", "max");
        int first = table.rowNames().isPresent() && !table.isIndex(0) ? 0 : 1;
        if (table.columns() == first
                || IntStream.range(first, table.columns())
                        .anyMatch(column -> !known.contains(Table.folded(table.name(column))))) {
            throw table.refusal("--" + option + " takes a header, with the names in the first column, and then any of "
                    + String.join(", ", known) + ". " + table.listing());
        }
        return table;
    }

    private static List<String> names(Table table) {
        return table.requireFilled(table.rowNames().orElseGet(() -> table.texts(0)), 0);
    }

    private static Matrix limits(Table table) {
        return DenseMatrix.ofColumns(Stream.of("min", "max")
                .map(table::search)
                .map(column -> column.isPresent()
                        ? table.numbers(column.getAsInt()).column(0)
                        : Vectors.filled(table.rows(), Double.NaN))
                .toArray(double[][]::new));
    }
}
