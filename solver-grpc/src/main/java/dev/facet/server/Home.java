package dev.facet.server;

import dev.facet.core.Facet;
import dev.facet.server.settings.Settings;
import dev.facet.store.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.io.Writer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** The home folder, held by one server at a time. Commands find the server through the file that it announces there. */
final class Home {
    final Settings settings;

    /** Held for as long as the process lives, so that the system releases it even after {@code kill -9}. */
    private final FileChannel lock;

    private Optional<EmbeddedPostgres> database = Optional.empty();

    Home(Settings settings) throws IOException {
        this.settings = settings;
        Files.createDirectories(settings.home);
        lock = FileChannel.open(
                settings.home.resolve("server.lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        // A command that is asking whether a server runs holds the lock for a moment.
        for (int attempt = 0; lock.tryLock() == null; attempt++) {
            if (attempt == 20) {
                throw new IOException(
                        "Another server is using " + settings.home + ". Stop it, or set FACET_HOME to another folder.");
            }
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(50));
        }
        Files.deleteIfExists(announcement());
    }

    Optional<EmbeddedPostgres> startDatabase() throws IOException {
        database = settings.databaseUrl.isPresent()
                ? Optional.empty()
                : Optional.of(new EmbeddedPostgres(settings.home.resolve("postgres")));
        return database;
    }

    void reviveDatabase() throws IOException {
        if (database.isPresent()) {
            database.get().revive();
        }
    }

    /** Written whole, and only once the server is ready. */
    void announce() throws IOException {
        Properties facts = new Properties();
        facts.setProperty("pid", Long.toString(ProcessHandle.current().pid()));
        facts.setProperty("grpc", address() + ":" + System.getProperty("quarkus.grpc.server.port"));
        facts.setProperty("dashboard", dashboardUrl());
        facts.setProperty(
                "tls-certificate",
                settings.certificate
                        .map(path -> Path.of(path).toAbsolutePath().toString())
                        .orElse(""));
        facts.setProperty("version", Facet.version());
        facts.setProperty("build", System.getProperty("facet.build", ""));
        Path staging = settings.home.resolve("server.properties.new");
        try (Writer writer = Files.newBufferedWriter(staging)) {
            facts.store(writer, null);
        }
        Files.move(staging, announcement(), StandardCopyOption.ATOMIC_MOVE);
    }

    String dashboardUrl() {
        boolean secure = settings.certificate.isPresent();
        return settings.publicUrl
                .map(url -> url.replaceFirst("/*$", "/"))
                .orElse((secure ? "https://" : "http://") + address() + ":"
                        + System.getProperty(secure ? "quarkus.http.ssl-port" : "quarkus.http.port") + "/");
    }

    void release() {
        try {
            Files.deleteIfExists(announcement());
            if (database.isPresent()) {
                database.get().close();
            }
        } catch (IOException failure) {
            System.err.println("facet: " + failure.getMessage());
        }
    }

    private String address() {
        return settings.host.matches("0\\.0\\.0\\.0|::")
                ? "127.0.0.1"
                : settings.host.contains(":") ? "[" + settings.host + "]" : settings.host;
    }

    private Path announcement() {
        return settings.home.resolve("server.properties");
    }
}
