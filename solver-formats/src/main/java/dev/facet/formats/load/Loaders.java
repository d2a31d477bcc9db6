package dev.facet.formats.load;

import dev.facet.core.Dataset;
import dev.facet.core.linear.Matrix;
import dev.facet.formats.source.Cells;
import dev.facet.formats.table.Table;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Turns a table into each of the simpler layouts. */
public final class Loaders {
    private Loaders() {}

    public static Loaded rows(Selection selection) {
        Dataset data = withWeights(Dataset.EMPTY, selection);
        Optional<List<String>> names = selection.takeRowNames();
        int[] columns = selection.rest();
        data = selection.named(data.with("data", selection.numbers(columns)), "columns", columns);
        data = names.isPresent() ? data.with("rows", names.get()) : data;
        return Loaded.of(
                selection.withoutDropped(data, "rows"), selection.table, selection.size(columns.length, "column"));
    }

    /** Adds the rows' weights, if a column or a file is named for them. */
    static Dataset withWeights(Dataset data, Selection selection) {
        Optional<String> name = selection.options.get("sample-weights");
        if (name.isEmpty()) {
            return data;
        }
        Table table = selection.table;
        table.notes.add("weights from " + Cells.quote(name.get()));
        return data.with(
                "sample_weights",
                table.search(name.get()).isEmpty() && SideFiles.isFile(name.get())
                        ? selection.numbers(SideFiles.column(name.get(), table, selection.options), 0)
                        : selection.numbers(selection.take("sample-weights", "the weights")));
    }

    /** A matrix whose rows and columns stand for the same things. */
    public static Loaded square(Selection selection, String name, String list) {
        Table table = selection.table;
        Optional<List<String>> rowNames = selection.takeRowNames();
        int[] columns = selection.rest();
        Matrix matrix = selection.strictNumbers(columns);
        if (matrix.rows() != columns.length) {
            throw table.refusal("the matrix must be square, but it has " + matrix.rows() + " rows and " + columns.length
                    + " columns.");
        }
        Dataset data = selection.named(Dataset.EMPTY.with(name, matrix), list, columns);
        if (rowNames.isPresent() && !table.hasHeader()) {
            data = data.with(list, rowNames.get());
        } else if (rowNames.isPresent()
                && !rowNames.get().equals(data.text(list))
                && Set.copyOf(rowNames.get()).equals(Set.copyOf(data.text(list)))) {
            throw table.refusal("the rows are in another order than the columns. Sort both alike.");
        }
        return Loaded.of(data, table, "a matrix of " + columns.length + " x " + columns.length);
    }
}
