package dev.facet.spark.job;

import dev.facet.core.BadInputException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.compress.CompressionCodec;
import org.apache.hadoop.io.compress.CompressionCodecFactory;
import org.jspecify.annotations.Nullable;

/** The files with data at a location, in any depth, and a look at their beginnings from the driver. */
final class Listing {
    /** As Spark resolves it. */
    final String location;

    final List<Path> files = new ArrayList<>();

    private final Configuration settings;
    private final FileSystem system;
    private boolean nested;

    Listing(String given, Configuration settings) throws IOException {
        this.settings = settings;
        Path path = new Path(given);
        system = path.getFileSystem(settings);
        location = system.makeQualified(path).toString();
        add(system.globStatus(path), 0);
        if (files.isEmpty()) {
            throw new BadInputException("There is no file with data at " + location + "."
                    + (given.matches("(?s).*[\\[{].*")
                            ? " A bracket makes a pattern, unless a backslash stands before it."
                            : ""));
        }
    }

    boolean beginsWith(String magic) throws IOException {
        try (InputStream start = system.open(files.get(0))) {
            return new String(start.readNBytes(magic.length()), StandardCharsets.ISO_8859_1).equals(magic);
        }
    }

    /** Those that are not blank. */
    List<String> firstLines(Path file, int count) throws IOException {
        CompressionCodec codec = new CompressionCodecFactory(settings).getCodec(file);
        try (InputStream raw = system.open(file);
                BufferedReader text = new BufferedReader(new InputStreamReader(
                        codec == null ? raw : codec.createInputStream(raw), StandardCharsets.UTF_8))) {
            return text.lines()
                    .map(line -> line.replace("\ufeff", ""))
                    .filter(line -> !line.isBlank())
                    .limit(count)
                    .toList();
        }
    }

    /** Whether there are folders within that are not just partitions. Spark passes over those unless it is told not to. */
    boolean isNested() {
        return nested
                || files.stream().anyMatch(file -> file.depth() != files.get(0).depth());
    }

    /** Whether Spark makes this column from folders' names, such as {@code day=3}. */
    boolean isPartitionedBy(String column) {
        return files.get(0).getParent().toString().contains("/" + column + "=");
    }

    /** Spark passes over names that begin with a dot, or with an underscore unless they are a partition's. */
    private void add(FileStatus @Nullable [] entries, int depth) throws IOException {
        for (FileStatus entry : Objects.requireNonNullElse(entries, new FileStatus[0])) {
            if (entry.getPath().getName().matches("\\..*|_[^=]*|.*\\._COPYING_")) {
                continue;
            }
            if (entry.isDirectory()) {
                int before = files.size();
                add(system.listStatus(entry.getPath()), depth + 1);
                nested |= depth > 0
                        && files.size() > before
                        && !entry.getPath().getName().contains("=");
            } else if (entry.getLen() > 0) {
                files.add(entry.getPath());
            }
        }
    }
}
