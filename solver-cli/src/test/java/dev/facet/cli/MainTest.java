package dev.facet.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.facet.v1.RunServiceGrpc;
import io.grpc.Status;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Failures, as one message and an exit status. */
class MainTest {
    @RegisterExtension
    final StubServer server = new StubServer();

    @ParameterizedTest
    @CsvSource({
        "NOT_FOUND, 2, facet: No.",
        "FAILED_PRECONDITION, 2, facet: No.",
        "RESOURCE_EXHAUSTED, 1, facet: No.",
        "UNAUTHENTICATED, 1, facet: No. Give one with FACET_TOKEN or --token-file.",
        "UNAVAILABLE, 1, facet: The server is not available: No."
    })
    void aServersRefusalDecidesTheExitStatus(Status.Code code, int status, String message) {
        server.answer(RunServiceGrpc.getGetRunMethod(), request -> {
            throw code.toStatus().withDescription("No.").asRuntimeException();
        });
        Outcome outcome = server.facet("show last --json").expecting(status);
        assertThat(outcome.err().lines()).containsExactly(message);
        assertThat("facet: " + outcome.text("error")).isEqualTo(message);
    }

    @Test
    void anUnknownCommandListsTheKnownOnes() {
        assertThat(Outcome.of("slove").expecting(2).err()).contains("Choose one of solve, watch");
    }
}
