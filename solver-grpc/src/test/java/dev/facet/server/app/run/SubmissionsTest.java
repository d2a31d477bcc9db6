package dev.facet.server.app.run;

import static org.assertj.core.api.Assertions.assertThat;

import dev.facet.server.Client;
import dev.facet.server.TestServer;
import dev.facet.v1.DeleteRunRequest;
import dev.facet.v1.RunState;
import dev.facet.v1.SolveStatus;
import dev.facet.v1.SubmitRunRequest;
import dev.facet.v1.WatchRunRequest;
import dev.facet.v1.WatchRunResponse;
import io.grpc.Status;
import io.quarkus.test.junit.QuarkusTest;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Submitting, queueing and cancelling runs. */
@QuarkusTest
class SubmissionsTest {
    private Client client;

    @BeforeEach
    void connect() {
        client = TestServer.client();
    }

    @Test
    void aRetriedSubmitIsTheSameRun() {
        SubmitRunRequest request = SubmitRunRequest.newBuilder()
                .setSpec(Client.small(2))
                .setRequestId("retry")
                .build();
        List<CompletableFuture<String>> tries = Stream.generate(() -> CompletableFuture.supplyAsync(
                        () -> client.runs.submitRun(request).getRun().getId(), work -> new Thread(work).start()))
                .limit(6)
                .toList();
        assertThat(tries.stream().map(CompletableFuture::join).distinct()).hasSize(1);
        Client.assertRefused(
                Status.Code.ALREADY_EXISTS,
                "another spec",
                () -> client.runs.submitRun(
                        request.toBuilder().setSpec(Client.small(3)).build()));
    }

    @Test
    void theQueueAndTheWatchersAreBoundedAndRunsAreCancelledQueuedOrRunning() {
        String running = client.submit(Client.endless());
        client.awaitProgress(running, 1);
        List<String> queued =
                Stream.generate(() -> client.submit(Client.endless())).limit(20).toList();
        Client.assertRefused(Status.Code.RESOURCE_EXHAUSTED, "FACET_MAX_QUEUE", () -> client.submit(Client.endless()));
        Client.assertRefused(
                Status.Code.FAILED_PRECONDITION,
                "Cancel it first",
                () -> client.runs.deleteRun(
                        DeleteRunRequest.newBuilder().setId(running).build()));
        List<Iterator<WatchRunResponse>> watchers = Stream.generate(() -> client.runs.watchRun(
                        WatchRunRequest.newBuilder().setId(queued.get(0)).build()))
                .limit(12)
                .toList();
        watchers.forEach(
                watcher -> assertThat(watcher.next().getRun().getState()).isEqualTo(RunState.RUN_STATE_QUEUED));
        Client.assertRefused(Status.Code.RESOURCE_EXHAUSTED, "FACET_MAX_WATCHERS", () -> client.watch(running));
        queued.forEach(client::cancel);
        watchers.forEach(watcher -> watcher.forEachRemaining(
                event -> assertThat(event.getRun().getAttempts()).isZero()));
        client.cancel(running);
        Client.Watched cancelled = client.watch(running);
        assertThat(cancelled.run().getResult().getStatus()).isEqualTo(SolveStatus.SOLVE_STATUS_CANCELLED);
        assertThat(cancelled.run().getResult().getObjective())
                .isLessThan(cancelled.iterates().get(0).getObjective());
    }
}
