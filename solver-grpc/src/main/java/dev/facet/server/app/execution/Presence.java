package dev.facet.server.app.execution;

import dev.facet.server.settings.Settings;
import dev.facet.store.Sql;
import jakarta.enterprise.inject.Default;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.time.Instant;
import org.eclipse.microprofile.health.HealthCheck;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.Readiness;

/**
 * Whether this server is in touch with the database. After a pause or an outage every lease looks expired, its own too,
 * so it then gives all servers a whole lease to speak up before it takes any for dead.
 */
@Singleton
@Default
@Readiness
public final class Presence implements HealthCheck {
    static final int BEATS_PER_LEASE = 5;

    private final Sql sql;
    private final Duration lease;
    // By the wall clock, since the other one may stand still while a laptop sleeps.
    private Instant lastTouch = Instant.now();
    private Instant lastReturn = Instant.EPOCH;

    Presence(Settings settings, Sql sql) {
        this.sql = sql;
        lease = settings.lease;
    }

    /** The time between heartbeats. */
    public Duration interval() {
        return lease.dividedBy(BEATS_PER_LEASE);
    }

    public void touch() {
        sql.ping();
        synchronized (this) {
            lastReturn = isAwayFor(lease.dividedBy(2)) ? Instant.now() : lastReturn;
            lastTouch = Instant.now();
        }
    }

    public synchronized boolean mayJudgeOthers() {
        return !isAwayFor(lease.dividedBy(2)) && lastReturn.plus(lease).isBefore(Instant.now());
    }

    /** It asks the database nothing, so it answers at once even where connections hang. */
    @Override
    public synchronized HealthCheckResponse call() {
        return HealthCheckResponse.named("Heartbeats reach the database")
                .status(!isAwayFor(lease))
                .build();
    }

    private boolean isAwayFor(Duration time) {
        return lastTouch.plus(time).isBefore(Instant.now());
    }
}
