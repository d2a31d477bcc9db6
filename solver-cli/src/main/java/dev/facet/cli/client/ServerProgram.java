package dev.facet.cli.client;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The server's jars, and the commands that run them. */
final class ServerProgram {
    /** Away from the terminal, whose Ctrl-C and hang-up are meant for the command. */
    private static final String DETACH =
            "trap '' INT HUP; command -v setsid >/dev/null && exec setsid \"$@\"; exec \"$@\"";

    /** The archive is written as the server exits, and counts only if that went well. It replaces other builds'. */
    private static final String KEEP_ARCHIVE = "new=$1 archive=$2; shift 2; \"$@\"; status=$?;"
            + " case $status in 0 | 143) [ -s \"$new\" ] && rm -f \"${archive%-*}\"-*.jsa && mv \"$new\" \"$archive\" ;; esac;"
            + " rm -f \"$new\"; exit $status";

    private final Path program =
            Path.of(System.getProperty("facet.server", "server")).toAbsolutePath();
    private final Path home;

    ServerProgram(Path home) {
        this.home = home;
    }

    /** It works in its home, so that nothing in the command's folder can reach it. */
    ProcessBuilder inForeground(ServerSettings settings, List<String> options, String... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "@"
                        + Path.of(System.getProperty("facet.options", "solver.options"))
                                .toAbsolutePath(),
                "-Dfacet.directory=" + settings.directory()));
        command.addAll(options);
        Optional.ofNullable(settings.variables().get("FACET_JAVA_OPTIONS"))
                .filter(given -> !given.isBlank())
                .ifPresent(given -> command.addAll(List.of(given.strip().split("\\s+"))));
        command.addAll(List.of("-jar", jar().toString()));
        command.addAll(List.of(arguments));
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(Files.createDirectories(home).toFile());
        builder.environment().keySet().removeIf(ServerSettings::isSetting);
        builder.environment().putAll(settings.variables());
        builder.environment().put("FACET_HOME", home.toString());
        return builder;
    }

    /** An archive of the loaded classes saves a third of the start. The first server of each build leaves one. */
    ProcessBuilder inBackground(ServerSettings settings) throws IOException {
        List<String> options = new ArrayList<>(List.of("-Dfacet.build=" + build()));
        List<String> wrappers =
                new ArrayList<>(File.separatorChar == '/' ? List.of("sh", "-c", DETACH, "facet") : List.of());
        archive().ifPresent(archive -> {
            if (Files.exists(archive)) {
                options.add("-XX:SharedArchiveFile=" + archive);
            } else {
                String staging = archive + "." + ProcessHandle.current().pid();
                options.add("-XX:ArchiveClassesAtExit=" + staging);
                wrappers.addAll(List.of("sh", "-c", KEEP_ARCHIVE, "facet", staging, archive.toString()));
            }
        });
        ProcessBuilder builder = inForeground(settings, options);
        builder.command().addAll(0, wrappers);
        return builder;
    }

    /** A checksum of Facet's own jars. */
    String build() throws IOException {
        java.util.zip.CRC32 checksum = new java.util.zip.CRC32();
        try (Stream<Path> application = Files.list(program.resolve("app"));
                Stream<Path> libraries = Files.list(program.resolve("lib/main"))) {
            for (Path jar : Stream.concat(
                            application,
                            libraries.filter(
                                    path -> path.getFileName().toString().startsWith("dev.facet.")))
                    .sorted()
                    .toList()) {
                checksum.update(Files.readAllBytes(jar));
            }
        }
        return Long.toHexString(checksum.getValue());
    }

    /** None without the launcher's cache, or where the JVM has no archive of its own to add to. */
    private Optional<Path> archive() throws IOException {
        String cache = System.getProperty("facet.cache", "");
        if (cache.isEmpty()
                || !Files.isWritable(Path.of(cache))
                || !System.getProperty("java.vm.info", "").contains("sharing")) {
            return Optional.empty();
        }
        String place = program + System.getProperty("java.home");
        String content = Files.getLastModifiedTime(jar()) + System.getProperty("java.vm.version");
        return Optional.of(Path.of(cache, String.format("server-%x-%x.jsa", place.hashCode(), content.hashCode()))
                .toAbsolutePath());
    }

    private Path jar() {
        return program.resolve("quarkus-run.jar");
    }
}
