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
                                    "select concat_ws(' ', current_setting('fsync'), current_setting('synchronous_commit'), current_setting('listen_addresses'))"))
                    .isEqualTo("on on 127.0.0.1");
            assertThatThrownBy(() -> query(server, "guess", "select 1"))
                    .hasMessageContaining("password authentication failed");
            assertThatThrownBy(() -> query(orphan, orphan.password(), "select 1"))
                    .hasMessageContaining("refused");
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(folder.resolve("password"))))
                    .isEqualTo("rw-------");
        }
    }
}
