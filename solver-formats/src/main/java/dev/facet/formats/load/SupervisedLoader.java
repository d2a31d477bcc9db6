package dev.facet.formats.load;

import dev.facet.core.BadInputException;
import dev.facet.core.Dataset;
import dev.facet.core.Parameter;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.table.Encoding;
import dev.facet.formats.source.Cells;
import dev.facet.formats.source.ReadOptions;
import dev.facet.formats.table.Table;
import java.io.File;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Features and a target: from one table, a LIBSVM file, or a matrix with its labels or targets beside it. */
public final class SupervisedLoader {
    public static final List<Parameter> PARAMETERS = List.of(
            Parameter.text("target", "The column to explain; the last unless given."),
            Parameter.text("labels", "A file that holds the target, one value for each row."),
            Parameter.text("sample-weights", "A column, or a file, with a weight for each row."));

    public static final Parameter TARGETS =
            Parameter.text("targets", "For least-squares, a file of many targets, one a column.");

    private final Selection selection;
    private final Table table;
    private final ReadOptions options;
    private final boolean twoClasses;
    private Dataset data = Dataset.EMPTY;

    public SupervisedLoader(Selection selection, boolean twoClasses) {
        this.selection = selection;
        this.table = selection.table;
        this.options = selection.options;
        this.twoClasses = twoClasses;
    }

    public Loaded load() {
        if (Stream.of("target", "labels", "targets")
                        .filter(option -> options.get(option).isPresent())
                        .count()
                > 1) {
            throw new BadInputException("Give only one of --target, --labels and --targets.");
        }
        options.get("sample-weights").ifPresent(this::loadWeights);
        String target = loadTarget();
        int[] features = selection.rest();
        data = selection.withoutDropped(selection.named(withFeatures(features), "columns", features));
        options.get("categories").ifPresent(this::noteEncoding);
        options.get("penalty-factors").filter(SupervisedLoader::isFile).ifPresent(this::loadFactors);
        Loaded loaded = Loaded.of(data, table, selection.size(features.length, "feature") + ", " + target);
        return data.matrices().containsKey("penalty_factors")
                ? new Loaded(data, loaded.summary(), Map.of("penalty-factors", ""))
                : loaded;
    }

    /** A problem that encodes categories says so by that option, even if it names no column. */
    private Dataset withFeatures(int[] features) {
        Optional<String> named = options.get("categories");
        int[] codes = named.filter(names -> !names.isBlank())
                .map(names -> selection.listed(names, "--categories"))
                .orElse(new int[0]);
        return FeatureColumns.add(
                data,
                selection,
                features,
                place -> table.name(features[place]),
                place -> named.isPresent()
                        && (table.isText(features[place])
                                || Vectors.where(codes.length, code -> codes[code] == features[place]).length > 0),
                place -> options.get("impute").isPresent());
    }

    private void noteEncoding(String codes) {
        try {
            Encoding encoding = new Encoding(data, codes.strip());
            table.notes.addAll(encoding.summary());
        } catch (BadInputException refused) {
            throw new BadInputException(table.source + ": " + refused.getMessage(), refused);
        }
        if (options.get("impute").isPresent()) {
            int[] holes = {0};
            data.matrix("features").forEach((row, column, value) -> holes[0] += Double.isNaN(value) ? 1 : 0);
            if (holes[0] > 0) {
                table.notes.add(Cells.count(holes[0], "missing number") + " to fill in with means");
            }
        }
    }

    private void loadFactors(String location) {
        Table factors = Loaders.vector(location, options.forSideFile());
        data = data.with("penalty_factors", Loaders.strictNumbers(factors));
        factors.rowNames().ifPresent(names -> data = data.with("penalised", names));
        table.notes.add("penalty factors from " + location);
    }

    private static boolean isFile(String location) {
        return new File(location.replaceFirst("(?<=..):[^:]*$", "")).exists();
    }

    private void loadWeights(String name) {
        boolean file = table.search(name).isEmpty() && isFile(name);
        Table from = file ? column(name) : table;
        data = data.with(
                "sample_weights",
                selection.numbers(from, file ? 0 : selection.take(table.find(name, "--sample-weights"))));
        table.notes.add("weights from " + Cells.quote(name));
    }

    private String loadTarget() {
        Optional<String> many = options.get("targets");
        if (many.isPresent()) {
            Selection targets =
                    new Selection(sameRows(Tables.read(many.get(), options.forSideFile())), options.forSideFile());
            targets.takeRowNames();
            selection.takeRowNames();
            data = targets.named(
                    data.with("target", selection.numbers(targets.table, targets.rest())), "targets", targets.rest());
            return targets.rest().length + " targets from " + many.get();
        }
        if (options.get("labels").isPresent()) {
            return "target from " + options.get("labels").get()
                    + loadTarget(column(options.get("labels").get()), 0);
        }
        if (table.labels().isPresent() && options.get("target").isEmpty()) {
            return "target from the labels" + loadTarget(table.labels().get(), 0);
        }
        int[] rest = selection.rest();
        int column = options.get("target").isPresent()
                ? selection.take("target", "the target")
                : selection.take(rest[rest.length - 1]);
        if (!twoClasses && options.get("target").isEmpty() && table.isText(column)) {
            throw table.refusal(
                    0,
                    column,
                    Cells.quote(table.shown(0, column))
                            + " is not a finite number, and this last column was taken as the target."
                            + " Name another with --target, leave it out with --ignore "
                            + Cells.quote(table.name(column)) + ", or solve logistic if it holds two classes.");
        }
        return "target " + Cells.quote(table.name(column))
                + (options.get("target").isPresent() ? "" : " (the last column)") + loadTarget(table, column);
    }

    private String loadTarget(Table from, int column) {
        if (!twoClasses) {
            data = data.with("target", selection.numbers(from, column));
            return "";
        }
        if (from.isText(column)) {
            return loadClasses(from, column);
        }
        double[] labels = selection.numbers(from, column).column(0);
        requireTwo(
                from,
                column,
                Arrays.stream(labels)
                        .mapToObj(label -> Double.isNaN(label)
                                ? ""
                                : Double.toString(label + 0.0).replaceFirst("\\.0$", ""))
                        .toList());
        data = data.with("target", labels);
        return "";
    }

    /** Labels that differ only in case are one class, named as it first appears. */
    private String loadClasses(Table from, int column) {
        List<String> cells = from.texts(column);
        List<String> keys = cells.stream()
                .map(cell -> FeatureColumns.isMissingWord(cell) ? "" : Table.folded(cell))
                .toList();
        double[] labels = new double[keys.size()];
        List<String> classes = requireTwo(from, column, keys).stream().sorted().toList();
        for (int row = 0; row < labels.length; row++) {
            labels[row] = classes.indexOf(keys.get(row));
            if (labels[row] < 0 && !selection.drops(row)) {
                throw Selection.missing(from, row, column, "");
            }
        }
        List<String> names =
                classes.stream().map(key -> cells.get(keys.indexOf(key))).toList();
        data = data.with("target", labels).with("classes", names);
        return ", positive class " + Cells.quote(names.get(1));
    }

    private static Set<String> requireTwo(Table from, int column, List<String> labels) {
        Set<String> classes = new LinkedHashSet<>();
        for (int row = 0; row < labels.size(); row++) {
            if (!labels.get(row).isEmpty() && classes.add(labels.get(row)) && classes.size() > 2) {
                throw from.refusal(
                        row,
                        column,
                        "this is a third label (" + String.join(", ", classes)
                                + "), and logistic needs exactly two. Choose another --target, or merge classes.");
            }
        }
        if (classes.size() < 2) {
            throw from.refusal("the target has only the label " + classes
                    + ", and logistic needs exactly two. Choose another --target.");
        }
        return classes;
    }

    private Table column(String location) {
        Table column = Loaders.vector(location, options.forSideFile());
        // Above words, only the count shows whether the first is a header. If it is one after all, it makes a third
        // label.
        boolean oneShort = column.hasHeader() && column.isText(0) && column.rows() == table.rows() - 1;
        return sameRows(
                oneShort ? Loaders.vector(location, options.forSideFile().with("header", "no")) : column);
    }

    private Table sameRows(Table other) {
        if (other.rows() != table.rows()) {
            throw other.refusal("the lengths differ: it has " + other.rows() + " rows, and " + table.source + " has "
                    + table.rows() + ". Give one row for each, and check that neither has a header of numbers.");
        }
        return other;
    }
}
