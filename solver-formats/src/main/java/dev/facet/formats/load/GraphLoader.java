package dev.facet.formats.load;

import dev.facet.core.Dataset;
import dev.facet.core.linear.Matrix;
import dev.facet.core.linear.SparseMatrix;
import dev.facet.formats.source.Cells;
import dev.facet.formats.source.Lines;
import dev.facet.formats.source.ReadOptions;
import dev.facet.formats.source.Source;
import dev.facet.formats.table.Table;
import dev.facet.formats.text.TextTable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Graphs: DIMACS, a Matrix Market or other square matrix, or a list of edges. */
public final class GraphLoader {
    private static final Pattern HEADER_WORD = Pattern.compile(
            "(?i)(source|src|from|target|dst|dest|to|u|v|head|tail|node|vertex|id|name|person|user)[ _-]?([12ab]|id)?");

    private GraphLoader() {}

    public static Loaded read(String location, ReadOptions options) {
        return Tables.readOr(
                location,
                options.with(ReadOptions.EDGES, ""),
                sample -> sample.stream().anyMatch(line -> line.matches("(?i)\\s*p\\s+\\w+\\s+\\d+\\s+\\d+\\s*")),
                GraphLoader::readDimacs,
                table -> fromTable(new Selection(table, options)));
    }

    private static Loaded readDimacs(Source source, Lines lines) throws IOException {
        String[] problem = lines.nextWords("cC#%").orElseThrow();
        if (problem.length != 4 || !problem[0].equalsIgnoreCase("p")) {
            throw lines.refusal("the line 'p edge VERTICES EDGES' must come before the edges.");
        }
        int vertices = (int) lines.whole(problem[2], 1, Integer.MAX_VALUE);
        long claimed = lines.whole(problem[3], 0, Long.MAX_VALUE);
        SparseMatrix.Builder builder = new SparseMatrix.Builder();
        long edges = 0;
        for (Optional<String[]> line = lines.nextWords("cCn#%");
                line.isPresent();
                line = lines.nextWords("cCn#%"), edges++) {
            String[] words = line.get();
            if (words.length < 3 || !words[0].matches("[eEa]")) {
                throw lines.refusal("an edge must be like 'e 1 2'. Correct the line.");
            }
            builder.add((int) lines.whole(words[1], 1, vertices) - 1, (int) lines.whole(words[2], 1, vertices) - 1, 1);
        }
        // Some writers count each edge in both directions, and some list it in both.
        if (edges < claimed && 2 * edges != claimed) {
            throw source.refusal(
                    "its header claims " + claimed + " edges, and there are " + edges + ". It may be cut short.");
        }
        source.requirePlausible(vertices + " vertices", vertices, edges);
        return new Loaded(
                Dataset.EMPTY.with("adjacency", builder.build(vertices, vertices)),
                "Read " + source.name + ": " + vertices + " vertices, " + edges + " edges.");
    }

    private static Loaded fromTable(Selection selection) {
        Table table = selection.table;
        boolean labelled = table.columns() == table.rows() + 1 && table.isText(0) && !table.isText(1);
        boolean square = table.rows() == table.columns() || labelled;
        if (square
                && !table.isText(table.columns() - 1)
                && ((table.columns() > 3 && hasZero(table))
                        || labelled
                        || table.numbers(0) instanceof SparseMatrix
                        || isBinary(table))) {
            return Loaders.square(selection, "adjacency", "vertices");
        }
        if (selection.rest().length < 2) {
            throw table.refusal("an edge list needs two columns, one for each end.");
        }
        return fromEdges(selection);
    }

    /** Without one, the matrix would join every pair, and four edges of four columns are likelier. */
    private static boolean hasZero(Table table) {
        return table.columns() > 6
                || IntStream.range(0, table.columns())
                        .anyMatch(column -> table.texts(column).contains("0"));
    }

    private static boolean isBinary(Table table) {
        return IntStream.range(0, table.columns())
                .allMatch(column -> table.texts(column).stream().allMatch(cell -> cell.matches("[01]")));
    }

    /** Among names, a first row of names is a header only if it says so. */
    private static Loaded fromEdges(Selection selection) {
        Table table = selection.table;
        int[] ends = selection.rest();
        List<String> from = new ArrayList<>(table.texts(ends[0]));
        List<String> to = new ArrayList<>(table.texts(ends[1]));
        boolean headerIsEdge = table.hasHeader()
                && table.isText(0)
                && table.columns() == 2
                && selection.options.get("header").isEmpty()
                && !(isHeading(table.name(0), from, to) && isHeading(table.name(1), from, to));
        int empty = Math.max(from.indexOf(""), to.indexOf(""));
        if (empty >= 0) {
            throw table.refusal(
                    empty,
                    from.get(empty).isEmpty() ? ends[0] : ends[1],
                    "the edge lacks an end. Complete the row or remove it.");
        }
        if (headerIsEdge) {
            from.add(0, table.name(0));
            to.add(0, table.name(1));
        } else if (selection.options.get("header").isEmpty() && beginsWithSizes(table)) {
            from.remove(0);
            to.remove(0);
            table.notes.add(TextTable.SIZES_NOTE);
        }
        Map<String, Integer> numbers = new LinkedHashMap<>();
        SparseMatrix.Builder builder = new SparseMatrix.Builder();
        for (int edge = 0; edge < from.size(); edge++) {
            builder.add(
                    numbers.computeIfAbsent(from.get(edge), name -> numbers.size()),
                    numbers.computeIfAbsent(to.get(edge), name -> numbers.size()),
                    1);
        }
        if (ends.length > 2) {
            table.notes.add("left out the columns after the second");
        }
        return Loaded.of(
                Dataset.EMPTY
                        .with("adjacency", builder.build(numbers.size(), numbers.size()))
                        .with("vertices", List.copyOf(numbers.keySet())),
                table,
                numbers.size() + " vertices, " + from.size() + " edges");
    }

    /** The numbers of vertices and of edges, in either order, or as Matrix Market has them. */
    private static boolean beginsWithSizes(Table table) {
        if (table.hasHeader()
                || table.rows() < 3
                || table.notes.contains(TextTable.SIZES_NOTE)
                || table.isText(0)
                || table.isText(1)) {
            return false;
        }
        Matrix ends = table.numbers(0, 1);
        double[] vertices = IntStream.range(0, 2)
                .boxed()
                .flatMapToDouble(end -> Arrays.stream(ends.column(end)).skip(1))
                .sorted()
                .distinct()
                .toArray();
        double needed = vertices[vertices.length - 1] + (vertices[0] == 0 ? 1 : 0);
        int edges = table.rows() - 1;
        double first = ends.get(0, 0);
        double second = ends.get(0, 1);
        boolean square = first == second && table.columns() == 3 && !table.isText(2);
        double claimed = square ? table.numbers(2).get(0, 0) : second;
        if ((first >= needed
                        && (claimed == edges || ((2 * claimed == edges || claimed == 2 * edges) && claimed > needed)))
                || (first == edges && second >= needed && first > needed)) {
            return true;
        }
        if (first == needed && claimed > Math.max(edges, 2 * needed)) {
            throw table.refusal(
                    "its first line may be sizes, of " + Cells.name(claimed) + " edges where " + edges
                            + " follow, so it may be cut short. Settle it with --header yes to leave the line out, or --header no if it is an edge.");
        }
        return false;
    }

    private static boolean isHeading(String name, List<String> from, List<String> to) {
        return HEADER_WORD.matcher(name).matches() && !from.contains(name) && !to.contains(name);
    }
}
