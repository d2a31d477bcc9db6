package dev.facet.core;

import java.util.Locale;

/** Where a solve begins when it is given no start. The random choices follow the seed. */
public enum InitialPoint {
    /** The problem's own choice. */
    DEFAULT,
    /** The first vertex of a simplex; the origin of an l1-ball. */
    FIRST_VERTEX,
    CENTER,
    RANDOM,
    RANDOM_VERTEX;

    /** The name on the command line, such as {@code random-vertex}. */
    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
