package dev.facet.system;

import static dev.facet.server.Waiting.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.facet.server.Client;
import dev.facet.v1.Iterate;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Pauses and silent connections, which end no process and close no socket. */
class SilenceIT {
    @TempDir
    Path scratch;

    @Test
    void aPausedServerKeepsItsRunAndACrashKeepsItsBestPoint() {
        try (Installation server = new Installation(scratch, "LEASE_SECONDS", "2").start()) {
            Client client = server.client();
            String id = client.submit(Client.endless());
            client.awaitProgress(id, 1);
            for (int sleep = 0; sleep < 2; sleep++) {
                server.pause(Duration.ofSeconds(3));
                LockSupport.parkNanos(1_500_000_000L);
            }
            assertThat(client.get(id).getAttempts()).isEqualTo(1);

            server.kill();
            server.query("update run set cancel_requested = true returning 1");
            client = server.start().client();
            Client.Watched watched = client.watch(id);
            double least = watched.iterates().stream()
                    .mapToDouble(Iterate::getObjective)
                    .min()
                    .orElseThrow();
            assertThat(watched.run().getResult().getObjective()).isCloseTo(least, within(1e-11 * Math.abs(least)));
            assertThat(client.rerun(id).getIdentical()).isTrue();
        }
    }

    @Test
    void silentConnectionsShowInTheHealthCheckAndTheQueueGoesOn() throws IOException {
        try (Installation host = new Installation(scratch.resolve("host"), "ROLE", "api").start();
                Relay relay = new Relay(Integer.parseInt(
                        Installation.read(host.home.resolve("postgres/port")).strip()));
                Installation worker =
                        host.beside("worker", "postgres", "LEASE_SECONDS", "2", "DATABASE_TIMEOUT_SECONDS", "3")) {
            worker.environment.put(
                    "FACET_DATABASE_URL",
                    "jdbc:postgresql://127.0.0.1:" + relay.port() + "/postgres?password="
                            + worker.environment.remove("FACET_DATABASE_PASSWORD"));
            worker.start();
            Client client = host.client();
            String running = client.submit(Client.endless());
            client.awaitProgress(running, 1);

            relay.fallSilent();
            String waiting = client.submit(Client.small(1));
            await("the health check", () -> DurabilityIT.status(worker, "q/health/ready") == 503);
            relay.recover();
            await("the queue", () -> client.get(waiting).hasResult());
            await("readiness", () -> DurabilityIT.status(worker, "q/health/ready") == 200);
            client.cancel(running);
            assertThat(client.watch(running).run().getAttempts()).isEqualTo(1);
        }
    }
}
