package dev.facet.core;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * How far a run has come with work that is made of many solves.
 *
 * @param stage what is being done: {@code cross-validation}, {@code path}, {@code frontier}, {@code placebos} or {@code targets}
 * @param done the parts that are finished
 * @param total all parts. Cross-validation does not know where its grid will end, and gives an estimate
 * @param figures what the last part found, by name and in a fixed order, such as {@code lambda} and {@code held_out_loss}
 */
public record Progress(String stage, int done, int total, Map<String, Double> figures) {
    public Progress {
        figures = Collections.unmodifiableMap(new LinkedHashMap<>(figures));
    }

    public Progress(String stage, int done, int total) {
        this(stage, done, total, Map.of());
    }

    /** With one more figure, unless it is not finite. */
    public Progress with(String name, double figure) {
        Map<String, Double> more = new LinkedHashMap<>(figures);
        more.put(name, figure);
        return Double.isFinite(figure) ? new Progress(stage, done, total, more) : this;
    }
}
