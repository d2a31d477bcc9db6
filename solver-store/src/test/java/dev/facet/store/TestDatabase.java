package dev.facet.store;

import dev.facet.store.embedded.EmbeddedPostgres;
import io.quarkus.test.common.QuarkusTestResourceLifecycleManager;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.testcontainers.postgresql.PostgreSQLContainer;

/** A real PostgreSQL: the embedded one, or with -Ptestcontainers one in Docker. */
public final class TestDatabase implements QuarkusTestResourceLifecycleManager {
    private AutoCloseable server = () -> {};

    @Override
    public Map<String, String> start() {
        if ("container".equals(System.getProperty("facet.test.database"))) {
            PostgreSQLContainer container = new PostgreSQLContainer("postgres:17");
            container.start();
            server = container;
            return settings(container.getJdbcUrl(), container.getUsername(), container.getPassword());
        }
        try {
            EmbeddedPostgres embedded = new EmbeddedPostgres(
                    Files.createTempDirectory(Path.of("target").toAbsolutePath(), "postgres"));
            server = embedded;
            return settings(embedded.url(), EmbeddedPostgres.USER, embedded.password());
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    @Override
    public void stop() {
        try {
            server.close();
        } catch (Exception failure) {
            throw new IllegalStateException(failure);
        }
    }

    private static Map<String, String> settings(String url, String user, String password) {
        return Map.of(
                "quarkus.datasource.jdbc.url",
                url,
                "quarkus.datasource.username",
                user,
                "quarkus.datasource.password",
                password);
    }
}
