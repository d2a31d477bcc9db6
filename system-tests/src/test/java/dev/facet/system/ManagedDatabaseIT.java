package dev.facet.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.facet.proto.Codec;
import dev.facet.server.Client;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Databases as providers run them: behind a pooler, and with a role that may not do everything. */
class ManagedDatabaseIT {
    private static final Path PGBOUNCER = Path.of("/usr/sbin/pgbouncer");

    @TempDir
    Path scratch;

    @Test
    void runsAreSolvedAndCancelledBehindPgBouncer() throws IOException, SQLException {
        assumeTrue(Files.isExecutable(PGBOUNCER), "PgBouncer is not installed");
        try (Installation host = new Installation(scratch.resolve("host"), "ROLE", "api").start();
                Installation server = host.beside("pooled", "pooled")) {
            execute(host, "create database pooled");
            String port = Installation.freePort();
            Process pooler = startPooler(host, port);
            try {
                server.environment.put("FACET_DATABASE_URL", "jdbc:postgresql://127.0.0.1:" + port + "/pooled");
                Client client = server.start().client();
                for (int seed = 0; seed < 8; seed++) {
                    assertThat(Codec.statusLabel(client.watch(client.submit(Client.small(seed)))
                                    .run()))
                            .isIn("optimal", "stationary");
                }
                String endless = client.submit(Client.endless());
                client.awaitProgress(endless, 1);
                client.cancel(endless);
                assertThat(Codec.statusLabel(client.watch(endless).run())).isEqualTo("cancelled");
                server.ok("server stop");
            } finally {
                pooler.destroy();
            }
        }
    }

    @Test
    void aRoleIsToldTheGrantThatItLacks() throws SQLException {
        try (Installation host = new Installation(scratch.resolve("host"), "ROLE", "api")) {
            host.start();
            execute(host, "create database bare");
            execute(host, "create role guest login password 'secret'");
            try (Installation server = host.beside("guest", "bare")) {
                server.environment.putAll(Map.of("FACET_DATABASE_USER", "guest", "FACET_DATABASE_PASSWORD", "secret"));
                assertThat(server.facet("runs").err()).contains("GRANT USAGE, CREATE ON SCHEMA public");
            }
        }
    }

    private Process startPooler(Installation host, String port) throws IOException {
        Path settings = Files.writeString(scratch.resolve("pgbouncer.ini"), """
                [databases]
                pooled = host=127.0.0.1 port=%s user=facet password=%s
                [pgbouncer]
                listen_addr = 127.0.0.1
                listen_port = %s
                unix_socket_dir =
                auth_type = any
                pool_mode = transaction
                server_round_robin = 1
                """.formatted(
                        Installation.read(host.home.resolve("postgres/port")).strip(), host.databasePassword(), port));
        // It will not run as root.
        List<String> user = System.getProperty("user.name").equals("root") ? List.of("-u", "nobody") : List.of();
        return new ProcessBuilder(Stream.of(List.of(PGBOUNCER.toString()), user, List.of(settings.toString()))
                        .flatMap(List::stream)
                        .toList())
                .redirectErrorStream(true)
                .redirectOutput(scratch.resolve("pgbouncer.log").toFile())
                .start();
    }

    private static void execute(Installation host, String sql) throws SQLException {
        try (Connection database = host.database("postgres");
                Statement statement = database.createStatement()) {
            statement.execute(sql);
        }
    }
}
