package dev.facet.server;

import dev.facet.server.settings.Settings;
import io.grpc.ManagedChannel;
import io.grpc.netty.NettyChannelBuilder;
import io.quarkus.arc.Arc;
import io.quarkus.test.common.QuarkusTestResource;
import io.quarkus.test.common.QuarkusTestResourceLifecycleManager;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import javax.sql.DataSource;

/** The one server of all this module's tests: in their process, on the embedded PostgreSQL, and with small limits. */
@QuarkusTestResource(TestServer.class)
public final class TestServer implements QuarkusTestResourceLifecycleManager {
    private static final List<ManagedChannel> CHANNELS = new ArrayList<>();

    @Override
    public Map<String, String> start() {
        try {
            Main.prepare(new Settings(Map.ofEntries(
                    Map.entry("FACET_UPLOAD_TIMEOUT_SECONDS", "3"),
                    Map.entry("FACET_MAX_DOWNLOADS", "12"),
                    Map.entry(
                            "FACET_HOME",
                            Files.createTempDirectory(Path.of("target"), "home").toString()),
                    Map.entry("FACET_WARM_UP", "false"),
                    Map.entry("FACET_DRAIN_SECONDS", "0"),
                    Map.entry("FACET_SOLVES", "1"),
                    Map.entry("FACET_MAX_QUEUE", "20"),
                    Map.entry("FACET_MAX_WATCHERS", "12"),
                    Map.entry("FACET_MAX_INSTANCE_MB", "60"),
                    Map.entry("FACET_MEMORY_MB", "100"),
                    Map.entry("FACET_MAX_MESSAGE_MB", "4"))));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        // Under test, Quarkus looks for its ports under other names.
        return Map.of(
                "quarkus.http.test-port", System.getProperty("quarkus.http.port"),
                "quarkus.grpc.server.test-port", System.getProperty("quarkus.grpc.server.port"));
    }

    @Override
    public void stop() {
        CHANNELS.forEach(ManagedChannel::shutdownNow);
        Main.home().release();
    }

    /** On a connection of its own. */
    public static Client client() {
        ManagedChannel channel = NettyChannelBuilder.forAddress(
                        "127.0.0.1", Integer.getInteger("quarkus.grpc.server.port"))
                .usePlaintext()
                .build();
        CHANNELS.add(channel);
        return new Client(channel);
    }

    public static String dashboard() {
        return Main.home().dashboardUrl();
    }

    /** The first cell of the answer, which must have one. */
    public static String query(String sql) {
        try (Connection database =
                        Arc.container().select(DataSource.class).get().getConnection();
                Statement statement = database.createStatement();
                ResultSet rows = statement.executeQuery(sql)) {
            rows.next();
            return rows.getString(1);
        } catch (SQLException failure) {
            throw new IllegalStateException(failure);
        }
    }
}
