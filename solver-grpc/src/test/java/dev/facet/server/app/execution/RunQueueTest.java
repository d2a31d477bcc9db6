package dev.facet.server.app.execution;

import static org.assertj.core.api.Assertions.assertThat;

import dev.facet.server.Client;
import dev.facet.server.TestServer;
import io.quarkus.test.junit.QuarkusTest;
import jakarta.inject.Inject;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The queue while all slots are busy. */
@QuarkusTest
class RunQueueTest {
    @Inject
    RunQueue queue;

    @Test
    void aBusyServerFetchesNothingThatItCannotStart() {
        Client client = TestServer.client();
        String busy = client.submit(Client.endless());
        client.awaitProgress(busy, 1);
        List<String> waiting = IntStream.range(0, 3)
                .mapToObj(seed -> client.submit(Client.small(seed)))
                .toList();
        for (int poll = 0; poll < 20; poll++) {
            queue.wake();
            client.get(busy);
        }
        assertThat(queue.fetchedAhead()).isZero();
        client.cancel(busy);
        waiting.forEach(id -> assertThat(client.watch(id).run().hasResult()).isTrue());
    }
}
