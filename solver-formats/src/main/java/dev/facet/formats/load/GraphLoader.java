package dev.facet.formats.load;

import dev.facet.core.Dataset;
import dev.facet.core.linear.SparseMatrix;
import dev.facet.formats.source.Lines;
import dev.facet.formats.source.ReadOptions;
import dev.facet.formats.source.Source;
import dev.facet.formats.table.Table;
import java.io.IOException;
import java.util.ArrayList;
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
        return Source.read(
                location,
                options,
                source -> Tables.readOr(
                        source,
                        sample ->
                                sample.stream().anyMatch(line -> line.matches("(?i)\\s*p\\s+\\w+\\s+\\d+\\s+\\d+\\s*")),
                        GraphLoader::readDimacs,
                        GraphLoader::fromTable));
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

    private static Loaded fromTable(Table table) {
        boolean labelled = table.columns() == table.rows() + 1 && table.isText(0) && !table.isText(1);
        boolean square = table.rows() == table.columns() || labelled;
        if (square
                && !table.isText(table.columns() - 1)
                && (table.columns() > 3 || labelled || table.numbers(0) instanceof SparseMatrix || isBinary(table))) {
            return Loaders.square(new Selection(table, ReadOptions.of(Map.of())), "adjacency", "vertices");
        }
        if (table.columns() < 2) {
            throw table.refusal("an edge list needs two columns, one for each end.");
        }
        return fromEdges(table);
    }

    private static boolean isBinary(Table table) {
        return IntStream.range(0, table.columns())
                .allMatch(column -> table.texts(column).stream().allMatch(cell -> cell.matches("[01]")));
    }

    /** Among names, a first row of names is a header only if it says so. */
    private static Loaded fromEdges(Table table) {
        List<String> from = new ArrayList<>(table.texts(0));
        List<String> to = new ArrayList<>(table.texts(1));
        boolean headerIsEdge = table.hasHeader()
                && table.isText(0)
                && table.columns() == 2
                && !(isHeading(table.name(0), from, to) && isHeading(table.name(1), from, to));
        int empty = Math.max(from.indexOf(""), to.indexOf(""));
        if (empty >= 0) {
            throw table.refusal(
                    empty, from.get(empty).isEmpty() ? 0 : 1, "the edge lacks an end. Complete the row or remove it.");
        }
        if (headerIsEdge) {
            from.add(0, table.name(0));
            to.add(0, table.name(1));
        }
        Map<String, Integer> numbers = new LinkedHashMap<>();
        SparseMatrix.Builder builder = new SparseMatrix.Builder();
        for (int edge = 0; edge < from.size(); edge++) {
            builder.add(
                    numbers.computeIfAbsent(from.get(edge), name -> numbers.size()),
                    numbers.computeIfAbsent(to.get(edge), name -> numbers.size()),
                    1);
        }
        if (table.columns() > 2) {
            table.notes.add("left out the columns after the second");
        }
        return Loaded.of(
                Dataset.EMPTY
                        .with("adjacency", builder.build(numbers.size(), numbers.size()))
                        .with("vertices", List.copyOf(numbers.keySet())),
                table,
                numbers.size() + " vertices, " + from.size() + " edges");
    }

    private static boolean isHeading(String name, List<String> from, List<String> to) {
        return HEADER_WORD.matcher(name).matches() && !from.contains(name) && !to.contains(name);
    }
}
