package dev.facet.cli.solve;

import com.google.gson.Gson;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import dev.facet.core.BadInputException;
import dev.facet.core.Problem;
import dev.facet.core.SparseVector;
import dev.facet.formats.DataFiles;
import dev.facet.formats.source.ReadOptions;
import dev.facet.proto.Codec;
import dev.facet.v1.SolveOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** A start from a file: a result that {@code --json} or {@code --out} wrote, or a plain vector. */
final class WarmStarts {
    private WarmStarts() {}

    /** A result may be for another budget, so it is projected. A vector is taken at its word, and must be feasible. */
    static SolveOptions fromFile(String file, Optional<Problem> problem, ReadOptions options) throws IOException {
        if (!file.toLowerCase(Locale.ROOT).endsWith(".json")) {
            DataFiles.Start read =
                    DataFiles.start(file, problem.map(Problem::variables).orElse(List.of()), options);
            SparseVector start = problem.filter(unused -> read.isResult())
                    .map(known -> SparseVector.of(known.variablesAt(read.point().toDense())))
                    .orElse(read.point());
            return SolveOptions.newBuilder()
                    .setStart(Codec.message(start))
                    .setProjectStart(read.isResult())
                    .build();
        }
        try {
            JsonObject result =
                    JsonParser.parseString(Files.readString(Path.of(file))).getAsJsonObject();
            JsonObject solution = result.getAsJsonObject("solution");
            SparseVector start = SparseVector.of(
                    result.get("variables").getAsInt(),
                    new Gson().fromJson(solution.get("indices"), int[].class),
                    new Gson().fromJson(solution.get("values"), double[].class));
            return SolveOptions.newBuilder()
                    .setStart(Codec.message(start))
                    .setProjectStart(true)
                    .build();
        } catch (RuntimeException | IOException malformed) {
            throw new BadInputException(
                    file + ": this is not a readable result with 'variables' and 'solution', as --json prints it.",
                    malformed);
        }
    }
}
