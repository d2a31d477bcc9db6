package dev.facet.system;

import static dev.facet.server.Waiting.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import dev.facet.server.Client;
import dev.facet.server.Http;
import io.grpc.Channel;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.okhttp.OkHttpChannelBuilder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/** The archive, unpacked in a path with spaces, with a home of its own. Closing it stops what it started. */
final class Installation implements AutoCloseable {
    static final Path ROOT = Path.of("..").toAbsolutePath().normalize();
    static final Path FOLDER = unpack();

    final Path home;

    /** Where its commands run. */
    Path directory = FOLDER;

    final Map<String, String> environment = new HashMap<>();
    private final List<ManagedChannel> channels = new ArrayList<>();
    private final List<Process> processes = new ArrayList<>();
    private JsonObject status = new JsonObject();

    record Output(int status, String out, String err) {
        JsonObject json() {
            assertThat(out.lines()).as(err).hasSize(1);
            return JsonParser.parseString(out).getAsJsonObject();
        }

        String text(String key) {
            return json().get(key).getAsString();
        }
    }

    /** A command that is still running. */
    record Command(Process process, Path out, Path err) {
        Output finish() {
            return new Output(process.onExit().join().exitValue(), read(out), read(err));
        }
    }

    /** Settings are names and values in turn, without FACET_. */
    Installation(Path home, String... settings) {
        this.home = home;
        environment.putAll(Map.of(
                "FACET_HOME",
                home.toString(),
                "FACET_WARM_UP",
                "false",
                "FACET_DRAIN_SECONDS",
                "0",
                "XDG_CACHE_HOME",
                FOLDER.resolve("cache").toString(),
                "FACET_JAVA_OPTIONS",
                "-Xmx1g"));
        // Tests run side by side, and one of them expects the usual ports.
        environment.put("FACET_HTTP_PORT", freePort());
        environment.put("FACET_GRPC_PORT", freePort());
        for (int index = 0; index < settings.length; index += 2) {
            environment.put("FACET_" + settings[index], settings[index + 1]);
        }
    }

    /** Lets the server choose. Only one test class may, as the classes run side by side. */
    Installation onUsualPorts() {
        environment.keySet().removeAll(List.of("FACET_HTTP_PORT", "FACET_GRPC_PORT"));
        return this;
    }

    Output facet(String... arguments) {
        return launch(arguments).finish();
    }

    /** Runs a command that must succeed. Its words are split at spaces. */
    Output ok(String line, String... more) {
        Output output = facet(
                Stream.concat(Stream.of(line.split(" ", -1)), Stream.of(more)).toArray(String[]::new));
        assertThat(output.status()).as(line + ": " + output.err()).isZero();
        return output;
    }

    Command launch(String... arguments) {
        try {
            Path out = Files.createTempFile(FOLDER.getParent(), "out", "");
            Path err = Files.createTempFile(FOLDER.getParent(), "err", "");
            ProcessBuilder builder = new ProcessBuilder(
                            Stream.concat(Stream.of(FOLDER.resolve("bin/facet").toString()), Stream.of(arguments))
                                    .toList())
                    .directory(directory.toFile())
                    .redirectOutput(out.toFile())
                    .redirectError(err.toFile());
            builder.environment().keySet().removeIf(name -> name.startsWith("FACET_"));
            builder.environment().putAll(environment);
            processes.add(builder.start());
            return new Command(processes.get(processes.size() - 1), out, err);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    Installation start() {
        status = ok("server start --json").json();
        return this;
    }

    long pid() {
        return status.get("pid").getAsLong();
    }

    String address() {
        return status.get("grpc").getAsString();
    }

    String dashboard() {
        return status.get("dashboard").getAsString();
    }

    Channel channel() {
        channels.add(OkHttpChannelBuilder.forTarget(address(), InsecureChannelCredentials.create())
                .build());
        return channels.get(channels.size() - 1);
    }

    Client client() {
        return new Client(channel());
    }

    void kill() {
        signal("KILL", pid());
        await(
                "the server's death",
                () -> ProcessHandle.of(pid())
                        .flatMap(process -> process.info().command())
                        .isEmpty());
    }

    long postmaster() {
        return Long.parseLong(read(home.resolve("postgres/data/postmaster.pid"))
                .lines()
                .findFirst()
                .orElseThrow());
    }

    /** As a laptop's sleep does. */
    void pause(Duration time) {
        signal("STOP", pid());
        LockSupport.parkNanos(time.toNanos());
        signal("CONT", pid());
    }

    String databaseUrl(String name) {
        return "jdbc:postgresql://127.0.0.1:"
                + read(home.resolve("postgres/port")).strip() + "/" + name;
    }

    String databasePassword() {
        return read(home.resolve("postgres/password")).strip();
    }

    Connection database(String name) throws SQLException {
        return DriverManager.getConnection(databaseUrl(name), "facet", databasePassword());
    }

    String query(String sql) {
        try (Connection database = database("postgres");
                Statement statement = database.createStatement();
                ResultSet rows = statement.executeQuery(sql)) {
            return rows.next() ? rows.getString(1) : "";
        } catch (SQLException failure) {
            throw new IllegalStateException(failure);
        }
    }

    /** Another server on this one's PostgreSQL. */
    Installation beside(String name, String database, String... settings) {
        Installation other = new Installation(home.resolveSibling(name), settings);
        other.environment.putAll(Map.of(
                "FACET_DATABASE_URL",
                databaseUrl(database),
                "FACET_DATABASE_USER",
                "facet",
                "FACET_DATABASE_PASSWORD",
                databasePassword()));
        return other;
    }

    HttpResponse<String> http(String method, String path, String body, String... headers)
            throws IOException, InterruptedException {
        return Http.send(method, dashboard() + path, body, headers);
    }

    @Override
    public void close() {
        channels.forEach(ManagedChannel::shutdownNow);
        processes.forEach(Process::destroy);
        facet("server", "stop");
    }

    /** Only ever for a process that a test has started. */
    static void signal(String name, long pid) {
        shell("kill", "-" + name, Long.toString(pid));
    }

    static void shell(String... command) {
        try {
            assertThat(new ProcessBuilder(command)
                            .inheritIO()
                            .redirectInput(ProcessBuilder.Redirect.PIPE)
                            .start()
                            .onExit()
                            .join()
                            .exitValue())
                    .as(String.join(" ", command))
                    .isZero();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    static String read(Path file) {
        try {
            return Files.readString(file);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    static String freePort() {
        try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return Integer.toString(probe.getLocalPort());
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private static Path unpack() {
        String name = "facet-" + System.getProperty("facet.version");
        // The tests run in two processes at once, so each unpacks its own.
        Path parent =
                Path.of("target", "un packed " + ProcessHandle.current().pid()).toAbsolutePath();
        shell("rm", "-rf", parent.toString());
        shell("mkdir", "-p", parent.toString());
        shell("tar", "-xzf", ROOT.resolve("deploy/target/" + name + ".tar.gz").toString(), "-C", parent.toString());
        return parent.resolve(name);
    }
}
