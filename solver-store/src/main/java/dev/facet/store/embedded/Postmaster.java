package dev.facet.store.embedded;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Tells a folder's own PostgreSQL from a process that has come by its number, after a reboot or in a copy of the folder. */
final class Postmaster {
    private Postmaster() {}

    static Path file(Path folder) {
        return folder.resolve("data/postmaster.pid");
    }

    static boolean runsIn(Path folder) throws IOException {
        String number;
        try {
            number = new String(Files.readAllBytes(file(folder)), StandardCharsets.ISO_8859_1)
                    .lines()
                    .findFirst()
                    .orElse("");
        } catch (NoSuchFileException none) {
            return false;
        }
        Path real = folder.toRealPath();
        return number.matches("\\d{1,9}")
                && ProcessHandle.of(Long.parseLong(number))
                        .filter(process -> belongs(process, real))
                        .isPresent();
    }

    /** Each folder has its own copy of the programs. One that an operator started from another copy works in the data. */
    private static boolean belongs(ProcessHandle process, Path folder) {
        String command = process.info().command().orElse("");
        Path data = folder.resolve("data");
        return command.matches("(?s).*postgres(\\.exe| \\(deleted\\))?")
                && (command.startsWith(folder + File.separator)
                        || isSame("/proc/" + process.pid() + "/cwd", data)
                        || process.info().arguments().stream()
                                .flatMap(Stream::of)
                                .anyMatch(argument -> isSame(argument, data)));
    }

    private static boolean isSame(String path, Path other) {
        try {
            return Path.of(path).isAbsolute() && Files.isSameFile(Path.of(path), other);
        } catch (IOException | java.nio.file.InvalidPathException unknown) {
            return false;
        }
    }
}
