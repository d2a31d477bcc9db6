package dev.facet.cli.client;

import dev.facet.cli.output.Console;
import dev.facet.cli.output.Exit;
import dev.facet.core.BadInputException;
import dev.facet.core.Facet;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The server of this user's home folder: found through its announcement, and started in the background on demand. */
public final class LocalServer {
    private static final Duration STEP = Duration.ofMillis(30);
    private static final Duration PATIENCE = Duration.ofMinutes(10);
    private static final long LONGEST_LOG_BYTES = 16 << 20;

    /** Away from the terminal, whose Ctrl-C and hang-up are meant for the command. */
    private static final String DETACH =
            "trap '' INT HUP; command -v setsid >/dev/null && exec setsid \"$@\"; exec \"$@\"";

    private final Path home = Path.of(Optional.ofNullable(System.getenv("FACET_HOME"))
                    .filter(path -> !path.isEmpty())
                    .orElse(System.getenv().getOrDefault("HOME", System.getProperty("user.home")) + "/.facet"))
            .toAbsolutePath();
    private final Path program = Path.of(System.getProperty("facet.server", "server"));

    /** What a running server says of itself. The certificate is empty without TLS. */
    public record Address(long pid, String grpc, String dashboard, String certificate, String version, String build) {}

    public Path home() {
        return home;
    }

    /** The lock is the truth: an announcement outlives {@code kill -9}, and its process id may be another's by now. */
    public Optional<Address> find() throws IOException {
        Properties facts = new Properties();
        try (BufferedReader reader = Files.newBufferedReader(home.resolve("server.properties"))) {
            facts.load(reader);
        } catch (NoSuchFileException none) {
            return Optional.empty();
        }
        Address address = new Address(
                Long.parseLong(facts.getProperty("pid", "0")),
                facts.getProperty("grpc", ""),
                facts.getProperty("dashboard", ""),
                facts.getProperty("tls-certificate", ""),
                facts.getProperty("version", ""),
                facts.getProperty("build", ""));
        return isHeld() && ProcessHandle.of(address.pid()).isPresent() ? Optional.of(address) : Optional.empty();
    }

    /** Commands that start at once take turns here, so that they end up with one server. */
    public Address ensureRunning() throws IOException {
        Optional<Address> running = find();
        if (running.isPresent() && !isOutdated(running.get())) {
            return running.get();
        }
        Files.createDirectories(home);
        try (FileChannel turn = FileChannel.open(
                        home.resolve("start.lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
                FileLock unused = turn.lock()) {
            running = settled();
            if (running.isPresent() && isOutdated(running.get())) {
                Console.note("The local server is of an older build. Replacing it; its runs will go on.");
                stop();
                return start();
            }
            return running.isPresent() ? running.get() : start();
        }
    }

    /** Returns whether there was one. It hands its runs back to the queue. */
    public boolean stop() throws IOException {
        Optional<Address> running = settled();
        running.flatMap(address -> ProcessHandle.of(address.pid())).ifPresent(ProcessHandle::destroy);
        for (Instant end = Instant.now().plus(PATIENCE); running.isPresent() && isHeld(); ) {
            pause(end, "The server does not stop.");
        }
        return running.isPresent();
    }

    /** A server in the foreground has no build to be replaced by: whoever started it decides when it ends. */
    public int runInForeground() throws IOException {
        Process server = new ProcessBuilder(command("")).inheritIO().start();
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            server.destroy();
            server.onExit().join();
        }));
        return server.onExit().join().exitValue();
    }

    /** Waits for a server that is starting or stopping. */
    private Optional<Address> settled() throws IOException {
        for (Instant end = Instant.now().plus(PATIENCE); isHeld() && find().isEmpty(); ) {
            pause(end, "Another server holds " + home + ", and does not come up.");
        }
        return find();
    }

    private Address start() throws IOException {
        Console.note("Starting the local server in " + home + " ...");
        Path log = home.resolve("server.log");
        if (Files.exists(log) && Files.size(log) > LONGEST_LOG_BYTES) {
            Files.move(log, home.resolve("server.log.1"), StandardCopyOption.REPLACE_EXISTING);
        }
        Files.deleteIfExists(home.resolve("server.properties"));
        List<String> command =
                new ArrayList<>(File.separatorChar == '/' ? List.of("sh", "-c", DETACH, "facet") : List.of());
        command.addAll(command(build()));
        ProcessBuilder builder = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()));
        builder.environment().put("FACET_HOME", home.toString());
        Process server = builder.start();
        server.getOutputStream().close();
        for (Instant end = Instant.now().plus(PATIENCE); server.isAlive() && find().isEmpty(); ) {
            pause(end, "The server does not come up. See " + log + ".");
        }
        Optional<Address> started = find();
        if (started.isEmpty()) {
            String reason = "The local server did not start: " + lastWords(log) + " Its log is " + log + ".";
            if (server.onExit().join().exitValue() == Exit.BAD_INPUT) {
                throw new BadInputException(reason);
            }
            throw new IOException(reason);
        }
        return started.get();
    }

    private List<String> command(String build) {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "@" + System.getProperty("facet.options", "solver.options"),
                "-Dfacet.build=" + build));
        Optional.ofNullable(System.getenv("FACET_JAVA_OPTIONS"))
                .filter(options -> !options.isBlank())
                .ifPresent(options -> command.addAll(List.of(options.strip().split("\\s+"))));
        command.addAll(List.of("-jar", program.resolve("quarkus-run.jar").toString()));
        return command;
    }

    /** A server that a command started is replaced when it is another build, unless it is a later version. */
    private boolean isOutdated(Address server) throws IOException {
        return !server.build().isEmpty()
                && !server.build().equals(build())
                && Arrays.compare(versionNumbers(server.version()), versionNumbers(Facet.version())) <= 0;
    }

    private static int[] versionNumbers(String version) {
        return Pattern.compile("\\d{1,9}")
                .matcher(version)
                .results()
                .mapToInt(number -> Integer.parseInt(number.group()))
                .toArray();
    }

    /** A checksum of Facet's own jars. */
    private String build() throws IOException {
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

    private boolean isHeld() throws IOException {
        try (FileChannel file = FileChannel.open(home.resolve("server.lock"), StandardOpenOption.READ);
                FileLock probe = file.tryLock(0, Long.MAX_VALUE, true)) {
            return probe == null;
        } catch (NoSuchFileException | OverlappingFileLockException never) {
            return false;
        }
    }

    private static String lastWords(Path log) throws IOException {
        List<String> lines = new String(Files.readAllBytes(log), StandardCharsets.UTF_8)
                .lines()
                .toList();
        List<String> last = lines.subList(
                IntStream.range(0, lines.size())
                        .filter(line -> lines.get(line).contains("incubator modules"))
                        .max()
                        .orElse(0),
                lines.size());
        return last.stream()
                .filter(line -> line.startsWith("facet: ") || line.startsWith("Caused by"))
                .reduce((first, second) -> second)
                .or(() -> last.stream().reduce((first, second) -> second))
                .orElse("")
                .replaceFirst("^facet: ", "");
    }

    private static void pause(Instant end, String complaint) throws IOException {
        if (Instant.now().isAfter(end)) {
            throw new IOException(complaint);
        }
        LockSupport.parkNanos(STEP.toNanos());
    }
}
