package dev.facet.core;

import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The raw data of an instance, by name. It knows no problem, so one dataset serves runs with any budget, scaling or
 * method. {@link Layout} lists the names that problems look for. Solving never changes it.
 *
 * @param matrices dense or sparse numbers; a vector is a matrix of one column
 * @param texts lists of names
 * @param defaults problem parameters that the data brings along, such as a generated lasso's tau. A run's own win
 */
public record Dataset(Map<String, Matrix> matrices, Map<String, List<String>> texts, Map<String, String> defaults) {
    public static final Dataset EMPTY = new Dataset(Map.of(), Map.of(), Map.of());

    public Dataset {
        matrices = Collections.unmodifiableMap(new TreeMap<>(matrices));
        texts = Collections.unmodifiableMap(new TreeMap<>(texts));
        defaults = Collections.unmodifiableMap(new TreeMap<>(defaults));
    }

    public Dataset with(String name, Matrix matrix) {
        return new Dataset(plus(matrices, name, matrix), texts, defaults);
    }

    public Dataset with(String name, double[] vector) {
        return with(name, DenseMatrix.ofColumns(vector));
    }

    public Dataset with(String name, List<String> text) {
        return new Dataset(matrices, plus(texts, name, List.copyOf(text)), defaults);
    }

    public Dataset withDefault(String parameter, String value) {
        return new Dataset(matrices, texts, plus(defaults, parameter, value));
    }

    /** The named matrix, which must be there. */
    public Matrix matrix(String name) {
        return required(matrices, "matrix", name);
    }

    /** The named list, which must be there. */
    public List<String> text(String name) {
        return required(texts, "list of texts", name);
    }

    /** The memory that the numbers take. */
    public long bytes() {
        return matrices.values().stream().mapToLong(Matrix::bytes).sum();
    }

    private static <T> T required(Map<String, T> parts, String kind, String name) {
        T part = parts.get(name);
        if (part == null) {
            throw new BadInputException(
                    "The data has no " + kind + " named '" + name + "'; it has " + parts.keySet() + ".");
        }
        return part;
    }

    private static <T> Map<String, T> plus(Map<String, T> parts, String name, T part) {
        Map<String, T> more = new TreeMap<>(parts);
        more.put(name, part);
        return more;
    }
}
