package dev.facet.formats.load;

import dev.facet.core.BadInputException;
import dev.facet.core.Dataset;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.formats.source.Lines;
import dev.facet.formats.source.ReadOptions;
import dev.facet.formats.source.Source;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;

/** Prices, returns, a covariance table, or one of OR-Library's portfolio files. */
public final class AssetLoader {
    private AssetLoader() {}

    public static Loaded read(List<String> locations, ReadOptions options) {
        String first = locations.get(0);
        if (locations.size() > 1 && (options.is("input", "or-library") || options.is("input", "covariance"))) {
            throw new BadInputException("Several files are histories of prices or returns, so --input "
                    + options.get("input").orElseThrow() + " takes one.");
        }
        Loaded loaded = switch (options.get("input").orElse("")) {
            case "or-library" -> Source.read(first, options, source -> readOrLibrary(source, new Lines(source)));
            case "covariance" -> Loaders.square(new Selection(Tables.read(first, options), options), "data", "columns");
            default -> HistoryLoader.read(locations, options);
        };
        return LimitFiles.addTo(SideFiles.withVectors(loaded, "data", options, "means"), options);
    }

    private static Loaded readOrLibrary(Source source, Lines lines) throws IOException {
        int size = (int) lines.whole(next(lines, 1, "the number of assets")[0], 1, Integer.MAX_VALUE);
        source.requireRoom(size + " assets", 2.0 * size * size, 8.0 * size * size);
        double[] means = new double[size];
        double[] deviations = new double[size];
        for (int asset = 0; asset < size; asset++) {
            String[] words = next(lines, 2, "a mean and a deviation");
            means[asset] = lines.number(words[0]);
            deviations[asset] = lines.number(words[1]);
        }
        double[][] correlations = new double[size][];
        Arrays.setAll(correlations, asset -> Vectors.filled(size, Double.NaN));
        for (long pair = 0; pair < size * (size + 1L) / 2; pair++) {
            String[] words = next(lines, 3, "two assets and their correlation");
            int first = (int) lines.whole(words[0], 1, size) - 1;
            int second = (int) lines.whole(words[1], 1, size) - 1;
            if (!Double.isNaN(correlations[first][second])) {
                throw lines.refusal("the pair " + words[0] + ", " + words[1] + " stands twice. Give each once.");
            }
            correlations[first][second] = lines.number(words[2]);
            correlations[second][first] = correlations[first][second];
        }
        return new Loaded(
                Dataset.EMPTY
                        .with("data", DenseMatrix.ofColumns(correlations))
                        .with("means", means)
                        .with("deviations", deviations),
                "Read " + source.name + ": " + size + " assets, with means, deviations and correlations.");
    }

    private static String[] next(Lines lines, int count, String what) throws IOException {
        return lines.nextWords("#")
                .filter(words -> words.length == count)
                .orElseThrow(() -> lines.refusal(
                        "an OR-Library file has " + what + " here. It may be cut short, or of another kind."));
    }
}
