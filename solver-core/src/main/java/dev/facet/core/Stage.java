package dev.facet.core;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * How far a run has come with work that is made of many solves.
 *
 * @param name what is being done: {@code cross-validation}, the search for its {@code range}, {@code path}, {@code frontier}, the {@code search} along it, {@code importances}, {@code placebos} or {@code targets}
 * @param done the parts that are finished
 * @param total all parts. Cross-validation does not know where its grid will end, and gives an estimate
 * @param figures what the last part found, by name and in a fixed order, such as {@code lambda} and {@code held_out_loss}
 */
public record Stage(String name, int done, int total, Map<String, Double> figures) {
    public Stage {
        figures = Collections.unmodifiableMap(new LinkedHashMap<>(figures));
    }

    public Stage(String name, int done, int total) {
        this(name, done, total, Map.of());
    }

    /** With one more figure, unless it is not finite. */
    public Stage with(String key, double figure) {
        Map<String, Double> more = new LinkedHashMap<>(figures);
        more.put(key, figure);
        return Double.isFinite(figure) ? new Stage(name, done, total, more) : this;
    }
}
