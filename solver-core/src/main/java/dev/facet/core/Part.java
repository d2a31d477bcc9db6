package dev.facet.core;

/**
 * A named matrix or list of texts that a problem looks for in its {@link Dataset}.
 *
 * @param name in lower case with underscores
 * @param kind which of the dataset's maps holds it
 * @param shape such as {@code m x n}. A letter stands for the same size in all parts of a problem
 * @param required whether no run can do without it
 * @param description one sentence
 */
public record Part(String name, Kind kind, String shape, boolean required, String description) {
    /** Numbers, or texts. */
    public enum Kind {
        MATRIX,
        TEXTS
    }

    /** An optional matrix. */
    public static Part matrix(String name, String shape, String description) {
        return new Part(name, Kind.MATRIX, shape, false, description);
    }

    /** An optional list of texts. */
    public static Part texts(String name, String shape, String description) {
        return new Part(name, Kind.TEXTS, shape, false, description);
    }

    public Part asRequired() {
        return new Part(name, kind, shape, true, description);
    }

    public boolean isIn(Dataset data) {
        return (kind == Kind.MATRIX ? data.matrices() : data.texts()).containsKey(name);
    }
}
