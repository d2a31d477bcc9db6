package dev.facet.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.facet.store.embedded.EmbeddedPostgres;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EmbeddedPostgresTest {
    @TempDir
    Path folder;

    private static String query(EmbeddedPostgres server, String password, String sql) throws SQLException {
        try (Connection connection = DriverManager.getConnection(server.url(), EmbeddedPostgres.USER, password);
                Statement statement = connection.createStatement();
                ResultSet rows = statement.executeQuery(sql)) {
            return rows.next() ? rows.getString(1) : "";
        }
    }

    @Test
    void itIsDurablePrivateAndTakesOverFromOneThatWasLeftRunning() throws Exception {
        EmbeddedPostgres orphan = new EmbeddedPostgres(folder);
        try (EmbeddedPostgres server = new EmbeddedPostgres(folder)) {
            assertThat(
                            query(
                                    server,
                                    server.password(),
                                    "select concat_ws(' ', current_setting('fsync'), current_setting('synchronous_commit'), current_setting('listen_addresses'), current_setting('dynamic_shared_memory_type'))"))
                    .isEqualTo("on on 127.0.0.1 mmap");
            assertThatThrownBy(() -> query(server, "guess", "select 1"))
                    .hasMessageContaining("password authentication failed");
            assertThatThrownBy(() -> query(orphan, orphan.password(), "select 1"))
                    .hasMessageContaining("refused");
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(folder.resolve("password"))))
                    .isEqualTo("rw-------");
        }
    }

    @Test
    void aNumberThatHasPassedToAnotherProcessNeitherBlocksItNorHarmsThat() throws Exception {
        Path file = folder.resolve("own/data/postmaster.pid");
        new EmbeddedPostgres(folder.resolve("own")).close();
        Process stranger = new ProcessBuilder("sleep", "120").start();
        try (EmbeddedPostgres other = new EmbeddedPostgres(folder.resolve("other"))) {
            String others = Files.readString(folder.resolve("other/data/postmaster.pid"));
            for (String stale : List.of(others, others.replaceFirst("\\d+", Long.toString(stranger.pid())), "")) {
                Files.writeString(file, stale);
                assertThat(EmbeddedPostgres.stopIn(folder.resolve("own"))).isFalse();
                try (EmbeddedPostgres own = new EmbeddedPostgres(folder.resolve("own"))) {
                    assertThat(query(own, own.password(), "show data_directory"))
                            .endsWith("own/data");
                }
            }
            assertThat(query(other, other.password(), "select 1")).isEqualTo("1");
            assertThat(stranger.isAlive()).isTrue();
        } finally {
            stranger.destroy();
        }
    }
}
