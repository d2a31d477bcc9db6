package dev.facet.store;

import jakarta.inject.Singleton;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;
import org.postgresql.PGNotification;

/** Receives every server's signals, on a connection that it replaces whenever the database has been away. */
@Singleton
public final class SignalListener {
    private static final int WAIT_MILLISECONDS = 500;
    private static final int ROUNDS_PER_PROBE = 10;

    private final DataSource source;
    private final List<BiConsumer<Signal, String>> receivers = new CopyOnWriteArrayList<>();
    private final Thread thread = new Thread(this::listenUntilStopped, "facet-signals");
    private volatile boolean stopped;

    SignalListener(DataSource source) {
        this.source = source;
        thread.setDaemon(true);
    }

    /** Receivers must be quick, and must poll as well: signals that are sent during an outage are lost. */
    public void subscribe(BiConsumer<Signal, String> receiver) {
        receivers.add(receiver);
    }

    public void start() {
        thread.start();
    }

    public void stop() {
        stopped = true;
    }

    private void listenUntilStopped() {
        while (!stopped) {
            try (Connection connection = source.getConnection();
                    Statement statement = connection.createStatement()) {
                for (long round = 0; !stopped; round++) {
                    // Waiting alone would never find out that the connection has gone silent.
                    if (round % ROUNDS_PER_PROBE == 0) {
                        statement.execute("listen " + Signal.CHANNEL);
                    }
                    deliver(connection.unwrap(PGConnection.class).getNotifications(WAIT_MILLISECONDS));
                }
            } catch (SQLException away) {
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(WAIT_MILLISECONDS));
            }
        }
    }

    private void deliver(PGNotification @Nullable [] notifications) {
        for (PGNotification notification : notifications == null ? new PGNotification[0] : notifications) {
            // A newer server on the same database may send signals that this one does not know.
            Arrays.stream(Signal.values())
                    .filter(signal -> notification.getParameter().startsWith(signal.name() + " "))
                    .forEach(signal -> receivers.forEach(receiver -> receiver.accept(
                            signal,
                            notification.getParameter().substring(signal.name().length() + 1))));
        }
    }
}
