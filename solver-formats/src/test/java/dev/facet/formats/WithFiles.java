package dev.facet.formats;

import dev.facet.core.Layout;
import dev.facet.formats.load.Loaded;
import dev.facet.formats.source.ReadOptions;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;

/** Tests that write their own files. In a sample, a bar stands for a line break. */
abstract class WithFiles {
    @TempDir
    Path folder;

    String file(String name, String content) {
        try {
            return Files.writeString(folder.resolve(name), content.replace('|', '\n'))
                    .toString();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    static ReadOptions options(String... options) {
        return ReadOptions.of(Stream.of(options)
                .filter(option -> !option.isEmpty())
                .map(option -> option.split("=", 2))
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1])));
    }

    Loaded load(Layout layout, String content, String... options) {
        return DataFiles.load(layout, file("data", content), options(options));
    }

    static double[][] columns(Loaded loaded, String matrix) {
        return loaded.data().matrix(matrix).toDense().columnArrays();
    }
}
