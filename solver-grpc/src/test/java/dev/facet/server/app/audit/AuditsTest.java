package dev.facet.server.app.audit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.facet.server.Client;
import dev.facet.server.TestServer;
import dev.facet.v1.AuditServiceGrpc;
import dev.facet.v1.CompareRunsRequest;
import dev.facet.v1.ComparedRun;
import dev.facet.v1.RerunResponse;
import dev.facet.v1.SolveOptions;
import dev.facet.v1.VerifyRunRequest;
import io.quarkus.test.junit.QuarkusTest;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Verifying, repeating and comparing stored runs. */
@QuarkusTest
class AuditsTest {
    private Client client;

    @BeforeEach
    void connect() {
        client = TestServer.client();
    }

    private String solved(int seed) {
        String id = client.submit(
                Client.small(seed).setOptions(SolveOptions.newBuilder().setMethod("afw")));
        client.watch(id);
        return id;
    }

    private boolean isVerified(String id) {
        return AuditServiceGrpc.newBlockingStub(client.channel)
                .verifyRun(VerifyRunRequest.newBuilder().setId(id).build())
                .getVerified();
    }

    @Test
    void aRerunFindsTheFirstIterateThatWasChanged() {
        String id = solved(1);
        assertThat(client.rerun(id).getIdentical()).isTrue();
        TestServer.query("update iterate set objective = objective * (1 + 1e-15) where sequence = 5 and run_id = '" + id
                + "' returning 1");
        RerunResponse verdict = client.rerun(id);
        assertThat(verdict.getIdentical()).isFalse();
        assertThat(verdict.getStored().getIteration()).isEqualTo(5);
    }

    @Test
    void anotherRunsResultIsNotVerified() {
        String id = solved(1);
        String other = solved(2);
        assertThat(isVerified(other)).isTrue();
        TestServer.query("update run_result set result = (select result from run_result where run_id = '" + id
                + "') where run_id = '" + other + "' returning 1");
        assertThat(isVerified(other)).isFalse();
    }

    @Test
    void aRunOverlapsItselfWhollyAndAnotherLess() {
        String id = solved(1);
        List<ComparedRun> compared = AuditServiceGrpc.newBlockingStub(client.channel)
                .compareRuns(CompareRunsRequest.newBuilder()
                        .addAllIds(List.of(id, id, solved(2)))
                        .build())
                .getRunsList();
        assertThat(compared.get(1).getSupportOverlap()).isEqualTo(1);
        assertThat(compared.get(2).getSupportOverlap()).isLessThan(1);
    }
}
