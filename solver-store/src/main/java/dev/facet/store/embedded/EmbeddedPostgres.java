package dev.facet.store.embedded;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;

/**
 * A real PostgreSQL in a folder: durable, on loopback only, and behind a generated password that only the folder's owner
 * can read. It never trusts a connection, not even while it is being set up.
 */
public final class EmbeddedPostgres implements AutoCloseable {
    public static final String USER = "facet";

    private static final int PASSWORD_BYTES = 24;
    private static final String SETTINGS = """
            listen_addresses = '127.0.0.1'
            unix_socket_directories = ''
            fsync = on
            synchronous_commit = on
            max_wal_size = 2GB
            """;

    private final Path folder;
    private final Path data;
    private final PostgresBinaries binaries;
    private final String password;
    private final int port;
    private boolean closed;

    /** Starts it. The caller must be the only user of the folder: a server that is found running there is stopped. */
    public EmbeddedPostgres(Path folder) throws IOException {
        this.folder = folder;
        data = folder.resolve("data");
        Files.createDirectories(folder);
        restrict(folder, "rwx------");
        binaries = new PostgresBinaries(folder);
        if (!Files.isDirectory(data)) {
            initialise();
        }
        password = Files.readString(folder.resolve("password")).strip();
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        stop();
        start();
    }

    public String url() {
        return "jdbc:postgresql://127.0.0.1:" + port + "/postgres";
    }

    public String password() {
        return password;
    }

    /** Starts it again on the same port if it has died. */
    public synchronized void revive() throws IOException {
        if (!closed && postmaster().isEmpty()) {
            start();
        }
    }

    /** Stops it until {@link #revive()}. */
    public synchronized void stop() throws IOException {
        if (postmaster().isPresent()) {
            run("pg_ctl", "stop", "-D", data.toString(), "-m", "fast", "-w", "-t", "600");
        }
    }

    @Override
    public synchronized void close() throws IOException {
        closed = true;
        stop();
    }

    private void initialise() throws IOException {
        byte[] secret = new byte[PASSWORD_BYTES];
        new SecureRandom().nextBytes(secret);
        Path passwordFile = Files.writeString(
                folder.resolve("password"),
                HexFormat.of().formatHex(secret) + "\n",
                StandardOpenOption.CREATE,
                StandardOpenOption.TRUNCATE_EXISTING,
                StandardOpenOption.SYNC);
        restrict(passwordFile, "rw-------");
        Path staging = Files.createTempDirectory(folder, "initialising");
        run(
                "initdb",
                "-D",
                staging.toString(),
                "-U",
                USER,
                "--auth=scram-sha-256",
                "--pwfile=" + passwordFile,
                "-E",
                "UTF8",
                "--locale=C");
        Files.writeString(
                staging.resolve("postgresql.conf"), SETTINGS, StandardOpenOption.APPEND, StandardOpenOption.SYNC);
        Files.move(staging, data, StandardCopyOption.ATOMIC_MOVE);
    }

    private void start() throws IOException {

        Files.writeString(folder.resolve("port"), port + "\n");
        run(
                "pg_ctl",
                "start",
                "-D",
                data.toString(),
                "-l",
                folder.resolve("postgres.log").toString(),
                "-o",
                "-p " + port,
                "-w",
                "-t",
                "600");
    }

    private Optional<ProcessHandle> postmaster() throws IOException {
        Path file = data.resolve("postmaster.pid");
        List<String> lines = Files.exists(file) ? Files.readAllLines(file) : List.of();
        return lines.stream()
                .limit(1)
                .filter(line -> line.matches("\\d{1,18}"))
                .flatMap(line -> ProcessHandle.of(Long.parseLong(line)).stream())
                .filter(process -> process.info().command().orElse("").contains("postgres"))
                .findFirst();
    }

    private void run(String program, String... arguments) throws IOException {
        Path output = folder.resolve("setup.log");
        Process process = new ProcessBuilder(binaries.command(program, arguments))
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
        if (process.onExit().join().exitValue() != 0) {
            throw new IOException("The embedded PostgreSQL failed in " + program + ": "
                    + new String(Files.readAllBytes(output), StandardCharsets.UTF_8).strip() + " Its logs are in "
                    + folder + "; FACET_DATABASE_URL selects an outside PostgreSQL instead.");
        }
    }

    private static void restrict(Path path, String permissions) throws IOException {
        if (path.getFileSystem().supportedFileAttributeViews().contains("posix")) {
            Files.setPosixFilePermissions(path, PosixFilePermissions.fromString(permissions));
        }
    }
}
