package dev.facet.cli.output;

import dev.facet.core.BadInputException;
import java.io.BufferedOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Collection;
import java.util.List;
import java.util.Locale;

/** A file that a command writes: whole, or not at all. "-" is standard output. */
public final class OutputFile {
    private final String name;

    /** Writes a file's content. */
    @FunctionalInterface
    public interface Content {
        void writeTo(OutputStream stream) throws IOException;
    }

    /** Refuses at once, before any work is spent, a place that cannot be written or that is one of the inputs. */
    public OutputFile(String name, Collection<String> inputs) throws IOException {
        this.name = name;
        Path path = Path.of(name).toAbsolutePath();
        if (!name.equals("-")
                && (Files.isDirectory(path) || !Files.isWritable(Files.exists(path) ? path : path.getParent()))) {
            throw new BadInputException(
                    name + " cannot be written: it is a folder, or its folder is missing or not writable.");
        }
        for (String input : inputs) {
            if (Files.isRegularFile(path) && new File(input).isFile() && Files.isSameFile(path, Path.of(input))) {
                throw new BadInputException(name + " is also an input, and would be overwritten. Choose another name.");
            }
        }
    }

    public String name() {
        return name;
    }

    public boolean endsWith(String extension) {
        return name.toLowerCase(Locale.ROOT).endsWith(extension);
    }

    public void write(List<String> lines) throws IOException {
        write(stream -> {
            for (String line : lines) {
                stream.write((line + "\n").getBytes(StandardCharsets.UTF_8));
            }
        });
    }

    public void write(Content content) throws IOException {
        if (name.equals("-")) {
            content.writeTo(Console.bytes());
            return;
        }
        Path path = Path.of(name);
        // A device, a pipe or a link must not be replaced by a file.
        boolean direct = Files.isSymbolicLink(path) || (Files.exists(path) && !Files.isRegularFile(path));
        Path staging = direct
                ? path
                : path.resolveSibling(
                        "." + path.getFileName() + "." + ProcessHandle.current().pid());
        try {
            try (OutputStream stream = new BufferedOutputStream(Files.newOutputStream(staging))) {
                content.writeTo(stream);
            }
            Files.move(staging, path, StandardCopyOption.REPLACE_EXISTING);
        } finally {
            if (!direct) {
                Files.deleteIfExists(staging);
            }
        }
    }
}
