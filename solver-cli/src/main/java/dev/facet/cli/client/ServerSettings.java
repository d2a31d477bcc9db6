package dev.facet.cli.client;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * What a command gives the local server that it starts: the FACET_ variables, and the folder in which their paths begin.
 * They are kept in the home until {@code server stop}, so that a successor has the same tokens and the same database.
 */
record ServerSettings(Map<String, String> variables, String directory) {
    private static final Set<String> COMMANDS_OWN =
            Set.of("FACET_HOME", "FACET_SERVER", "FACET_TOKEN", "FACET_CA", "FACET_CLIENT_JAR", "FACET_SERVER_FOLDER");

    static ServerSettings ofThisCommand() {
        return of(System.getenv(), Path.of("").toAbsolutePath().toString());
    }

    static Optional<ServerSettings> kept(Path home) throws IOException {
        Properties kept = new Properties();
        try (BufferedReader reader = Files.newBufferedReader(file(home))) {
            kept.load(reader);
        } catch (NoSuchFileException none) {
            return Optional.empty();
        }
        return Optional.of(of(
                kept.stringPropertyNames().stream().collect(Collectors.toMap(name -> name, kept::getProperty)),
                kept.getProperty("directory", "")));
    }

    /** Version 0.1.0 kept none, but Linux shows them to the process's owner. */
    static Optional<ServerSettings> ofProcess(long pid) {
        try {
            Map<String, String> environment = new HashMap<>();
            for (String entry : new String(
                            Files.readAllBytes(Path.of("/proc/" + pid + "/environ")), StandardCharsets.UTF_8)
                    .split("\0", -1)) {
                String[] parts = entry.split("=", 2);
                environment.put(parts[0], parts[parts.length - 1]);
            }
            return Optional.of(of(
                    environment,
                    Files.readSymbolicLink(Path.of("/proc/" + pid + "/cwd")).toString()));
        } catch (IOException unknown) {
            return Optional.empty();
        }
    }

    static void forget(Path home) throws IOException {
        Files.deleteIfExists(file(home));
    }

    static boolean isSetting(String variable) {
        return variable.startsWith("FACET_") && !COMMANDS_OWN.contains(variable);
    }

    /** These, and from the earlier ones whatever these leave unsaid. */
    ServerSettings over(ServerSettings earlier) {
        Map<String, String> both = new TreeMap<>(earlier.variables);
        both.putAll(variables);
        return new ServerSettings(both, variables.containsKey("FACET_TLS_KEY") ? directory : earlier.directory);
    }

    /** Tokens that these lack are taken up at once, since whoever gives them counts on them. */
    ServerSettings withTokensOf(ServerSettings other) {
        Map<String, String> more = new TreeMap<>(other.variables);
        more.keySet().removeIf(name -> !name.endsWith("_TOKENS"));
        more.putAll(variables);
        return new ServerSettings(more, directory);
    }

    /** The variables that the other lacks, or sets otherwise. */
    List<String> unlike(ServerSettings other) {
        return variables.keySet().stream()
                .filter(name -> !Objects.equals(variables.get(name), other.variables.get(name)))
                .toList();
    }

    /** Only the home's owner may read them, as they hold tokens. */
    void keep(Path home) throws IOException {
        Properties kept = new Properties();
        kept.putAll(variables);
        kept.setProperty("directory", directory);
        // A temporary file is made with just those rights.
        Path staging = Files.createTempFile(home, "settings", "");
        try (Writer writer = Files.newBufferedWriter(staging)) {
            kept.store(writer, null);
        }
        Files.move(staging, file(home), StandardCopyOption.ATOMIC_MOVE);
    }

    private static ServerSettings of(Map<String, String> environment, String directory) {
        Map<String, String> variables = new TreeMap<>(environment);
        variables.keySet().removeIf(name -> !isSetting(name));
        return new ServerSettings(variables, directory);
    }

    private static Path file(Path home) {
        return home.resolve("server.settings");
    }
}
