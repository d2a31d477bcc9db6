package dev.facet.system;

import static dev.facet.server.Waiting.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.facet.proto.Codec;
import dev.facet.server.Client;
import dev.facet.v1.Run;
import dev.facet.v1.RunState;
import io.grpc.Status;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Three servers on one PostgreSQL: one for the API, and two workers, of which one dies and the other is paused. */
class ClusterIT {
    @TempDir
    Path scratch;

    @Test
    void everyRunEndsExactlyOnce() {
        try (Installation api = new Installation(scratch.resolve("api"), "ROLE", "api")
                        .onUsualPorts()
                        .start();
                Installation paused = worker(api, "paused");
                Installation killed = worker(api, "killed")) {
            Client client = api.client();
            countEndings(api);
            String held = client.submit(Client.endless());
            assertThat(client.get(held).getState()).isEqualTo(RunState.RUN_STATE_QUEUED);
            paused.start();
            client.awaitProgress(held, 1);
            Client.assertRefused(
                    Status.Code.FAILED_PRECONDITION,
                    "only executes",
                    () -> paused.client().get(held));
            killed.start();
            Installation.signal("STOP", paused.pid());
            Run ended;
            List<String> ids;
            try {
                client.awaitProgress(held, 2);
                client.cancel(held);
                ended = client.watch(held).run();
                assertThat(Codec.statusLabel(ended)).isEqualTo("cancelled");
                ids = IntStream.range(0, 200)
                        .mapToObj(seed -> client.submit(seed % 50 == 49 ? Client.lasting(200_000) : Client.small(seed)))
                        .toList();
                client.awaitProgress(ids.get(199), 1);
                killed.kill();
            } finally {
                Installation.signal("CONT", paused.pid());
            }
            ids.forEach(
                    id -> assertThat(Codec.statusLabel(client.watch(id).run())).isIn("optimal", "iteration_limit"));
            await(
                    "the woken worker to give up",
                    () -> Installation.read(paused.home.resolve("server.log"))
                            .contains("Run " + held + " is another server's"));
            assertThat(client.watch(held).run()).isEqualTo(ended);
            assertThat(client.get(ids.get(199)).getAttempts()).isEqualTo(2);
            assertThat(api.query("select count(*) || ' ' || count(distinct id) from ending"))
                    .isEqualTo("201 201");
            assertThat(Installation.read(paused.home.resolve("server.log"))).contains("\"run\":\"" + held + "\"");
            readinessFollowsTheDatabase(api, paused);
        }
    }

    private static Installation worker(Installation api, String name) {
        return api.beside(name, "postgres", "ROLE", "worker", "LEASE_SECONDS", "4", "LOG_FORMAT", "json")
                .onUsualPorts();
    }

    /** Notes every write to a run that has ended or that ends it. */
    private static void countEndings(Installation api) {
        try (Connection database = api.database("postgres");
                Statement statement = database.createStatement()) {
            statement.execute("""
                    create table ending (id text);
                    create function note() returns trigger language plpgsql as $$ begin insert into ending values (new.id); return new; end $$;
                    create trigger note after update on run for each row when (new.ended_at is not null) execute function note();
                    """);
        } catch (SQLException failure) {
            throw new IllegalStateException(failure);
        }
    }

    private static void readinessFollowsTheDatabase(Installation api, Installation worker) {
        assertThat(DurabilityIT.status(worker, "q/health/ready")).isEqualTo(200);
        api.ok("server stop");
        await("the worker to notice", () -> DurabilityIT.status(worker, "q/health/ready") == 503);
        assertThat(DurabilityIT.status(worker, "q/health/live")).isEqualTo(200);
    }
}
