package dev.facet.formats.load;

import dev.facet.core.BadInputException;
import dev.facet.core.Dataset;
import dev.facet.core.linear.SparseMatrix;
import dev.facet.formats.source.Cells;
import dev.facet.formats.source.Lines;
import dev.facet.formats.source.Source;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** A QPS file whose constraints are sums over a partition of the variables, with optional bounds. */
public final class QpsLoader {
    private static final Set<String> SECTIONS = Set.of(
            "NAME",
            "OBJSENSE",
            "ROWS",
            "COLUMNS",
            "RHS",
            "RANGES",
            "BOUNDS",
            "QUADOBJ",
            "QSECTION",
            "QMATRIX",
            "ENDATA");

    private final Source source;
    private final Lines lines;
    private final Set<String> freeRows = new LinkedHashSet<>();
    private final Map<String, Constraint> constraints = new LinkedHashMap<>();
    private final Map<String, Variable> variables = new LinkedHashMap<>();
    private final SparseMatrix.Builder hessian = new SparseMatrix.Builder();
    private long hessianEntries;
    private double constant;
    private boolean maximises;

    private static final class Constraint {
        int block;
        double coefficient;
        double side;
    }

    private static final class Variable {
        int index;

        @Nullable
        Constraint sum;

        double cost;
        double lower;
        double upper = Double.MAX_VALUE;
    }

    private QpsLoader(Source source, Lines lines) {
        this.source = source;
        this.lines = lines;
    }

    public static boolean recognises(List<String> sample) {
        return sample.stream().anyMatch(line -> line.strip().equalsIgnoreCase("ROWS"));
    }

    public static Loaded read(Source source, Lines lines) throws IOException {
        QpsLoader reader = new QpsLoader(source, lines);
        String section = "";
        while (!section.equals("ENDATA")) {
            String[] words = lines.nextWords("*")
                    .orElseThrow(() -> source.refusal("the file ends before ENDATA. It may be cut short."));
            String first = words[0].toUpperCase(Locale.ROOT);
            if (SECTIONS.contains(first)
                    && (words.length == 1
                            || (!first.matches("RHS|RANGES|BOUNDS") && !reader.variables.containsKey(words[0])))) {
                section = first;
                reader.readSense(section, words[words.length - 1]);
            } else {
                reader.readLine(section, words);
            }
        }
        return reader.loaded();
    }

    private void readLine(String section, String[] words) {
        switch (section) {
            case "OBJSENSE" -> readSense(section, words[0]);
            case "ROWS" -> readRow(require(words, 2, 2));
            case "COLUMNS" -> readPairs(require(words, 3, 5), 1, (row, value) -> readCoefficient(words[0], row, value));
            case "RHS" -> readPairs(require(words, 2, 5), words.length % 2, this::readSide);
            case "RANGES" -> throw notASimplex("it has a range");
            case "BOUNDS" -> readBound(require(words, 2, 4));
            case "QUADOBJ", "QSECTION", "QMATRIX" ->
                readPairs(
                        require(words, 3, 5),
                        1,
                        (other, value) -> readCurvature(
                                variable(words[0]).index, variable(other).index, value, !section.equals("QMATRIX")));
            default -> throw lines.refusal(Cells.quote(words[0]) + " stands outside every section that Facet reads.");
        }
    }

    private void readSense(String section, String word) {
        maximises |= section.equals("OBJSENSE") && word.toUpperCase(Locale.ROOT).startsWith("MAX");
    }

    private void readRow(String[] words) {
        if (words[0].equalsIgnoreCase("N")) {
            freeRows.add(words[1]);
        } else if (words[0].equalsIgnoreCase("E")) {
            Constraint constraint = constraints.computeIfAbsent(words[1], name -> new Constraint());
            constraint.block = constraints.size() - 1;
        } else {
            throw notASimplex("the row " + Cells.quote(words[1]) + " is an inequality");
        }
    }

    private void readPairs(String[] words, int first, BiConsumer<String, Double> reader) {
        if (words[1].equals("'MARKER'")) {
            throw notASimplex("it has integer variables");
        }
        if ((words.length - first) % 2 != 0) {
            throw lines.refusal("a name has no value beside it. Names cannot hold blanks.");
        }
        for (int word = first; word < words.length; word += 2) {
            reader.accept(words[word], lines.number(words[word + 1]));
        }
    }

    private void readCoefficient(String name, String row, double value) {
        if (variables.putIfAbsent(name, new Variable()) == null) {
            variable(name).index = variables.size() - 1;
        }
        if (freeRows.contains(row)) {
            variable(name).cost += isObjective(row) ? value : 0;
        } else if (value != 0) {
            Constraint sum = constraint(row);
            if (variable(name).sum != null || (sum.coefficient != 0 && sum.coefficient != value)) {
                throw notASimplex(
                        variable(name).sum != null
                                ? Cells.quote(name) + " is in two constraints"
                                : "the coefficients of the row " + Cells.quote(row) + " differ");
            }
            sum.coefficient = value;
            variable(name).sum = sum;
        }
    }

    private void readSide(String row, double value) {
        if (!freeRows.contains(row)) {
            constraint(row).side = value;
        } else if (isObjective(row)) {
            constant = -value;
        }
    }

    private void readBound(String[] words) {
        String kind = words[0].toUpperCase(Locale.ROOT);
        if (kind.equals("PL")) {
            return;
        }
        if (!kind.matches("UP|LO|FX") || words.length < 3) {
            throw notASimplex("it has a bound of the kind " + Cells.quote(kind));
        }
        Variable variable = variable(words[words.length - 2]);
        double value = words[words.length - 1].matches("(?i)\\+?inf(inity)?")
                ? Double.MAX_VALUE
                : lines.number(words[words.length - 1]);
        if (value < 0) {
            throw notASimplex(Cells.quote(words[words.length - 2]) + " may be negative");
        }
        variable.lower = kind.equals("UP") ? variable.lower : value;
        variable.upper = kind.equals("LO") ? variable.upper : value;
    }

    private void readCurvature(int row, int column, double value, boolean oneTriangle) {
        hessian.add(row, column, value);
        hessianEntries++;
        if (oneTriangle && row != column) {
            hessian.add(column, row, value);
            hessianEntries++;
        }
    }

    private Loaded loaded() {
        List<Variable> all = List.copyOf(variables.values());
        List<Constraint> sums = variables.entrySet().stream()
                .map(entry -> {
                    Constraint sum = entry.getValue().sum;
                    if (sum == null || !(sum.side / sum.coefficient > 0)) {
                        throw source.refusal(
                                explanation(Cells.quote(entry.getKey()) + " is in no sum with a positive total"));
                    }
                    return sum;
                })
                .toList();
        SparseMatrix matrix = hessian.build(all.size(), all.size());
        if (all.isEmpty()
                || matrix.entries() < hessianEntries
                || constraints.values().stream().anyMatch(sum -> sum.coefficient == 0)) {
            throw source.refusal(
                    matrix.entries() < hessianEntries
                            ? "an entry of H is given twice. QUADOBJ takes one triangle, and QMATRIX both."
                            : explanation("a row has no variable"));
        }
        Dataset data = Dataset.EMPTY
                .with("hessian", 4 * matrix.entries() > (long) all.size() * all.size() ? matrix.toDense() : matrix)
                .with(
                        "linear",
                        all.stream().mapToDouble(variable -> variable.cost).toArray())
                .with("blocks", sums.stream().mapToDouble(sum -> sum.block).toArray())
                .with(
                        "totals",
                        constraints.values().stream()
                                .mapToDouble(sum -> sum.side / sum.coefficient)
                                .toArray())
                .with("columns", List.copyOf(variables.keySet()))
                .withDefault("constant", Double.toString(constant));
        if (all.stream()
                .anyMatch(variable -> variable.lower > 0
                        || variable.upper < sums.get(variable.index).side / sums.get(variable.index).coefficient)) {
            data = data.with(
                            "lower",
                            all.stream().mapToDouble(variable -> variable.lower).toArray())
                    .with(
                            "upper",
                            all.stream().mapToDouble(variable -> variable.upper).toArray());
        }
        return new Loaded(
                maximises ? data.withDefault("maximise", "true") : data,
                "Read " + source.name + ": " + all.size() + " variables in " + constraints.size()
                        + (constraints.size() == 1 ? " simplex" : " simplices")
                        + (maximises ? ", to be maximised." : "."));
    }

    private boolean isObjective(String row) {
        return row.equals(freeRows.iterator().next());
    }

    private Variable variable(String name) {
        return Optional.ofNullable(variables.get(name))
                .orElseThrow(() -> lines.refusal(Cells.quote(name) + " is not in COLUMNS."));
    }

    private Constraint constraint(String name) {
        return Optional.ofNullable(constraints.get(name))
                .orElseThrow(() -> lines.refusal(Cells.quote(name) + " is not in ROWS."));
    }

    private String[] require(String[] words, int fewest, int most) {
        if (words.length < fewest || words.length > most) {
            throw lines.refusal("this section's lines have " + fewest + " to " + most + " fields, and "
                    + Cells.quote(String.join(" ", words)) + " has " + words.length + ".");
        }
        return words;
    }

    private BadInputException notASimplex(String cause) {
        return lines.refusal(explanation(cause));
    }

    private static String explanation(String cause) {
        return "this is not a problem on a simplex: " + cause
                + ". Each variable must be 0 or more, and stand in exactly one equation that fixes a plain sum.";
    }
}
