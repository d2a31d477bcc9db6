package dev.facet.server.app.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.facet.proto.Codec;
import dev.facet.server.Client;
import dev.facet.server.TestServer;
import dev.facet.v1.Evaluation;
import dev.facet.v1.MinimizeRequest;
import dev.facet.v1.MinimizeResponse;
import dev.facet.v1.MinimizeStart;
import dev.facet.v1.ObjectiveServiceGrpc;
import dev.facet.v1.Run;
import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import io.quarkus.test.junit.QuarkusTest;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs on a client's own objective. */
@QuarkusTest
class ClientRunsTest {
    private Client client;

    @BeforeEach
    void connect() {
        client = TestServer.client();
    }

    @ParameterizedTest
    @CsvSource({
        "answers, stationary, within the tolerance",
        "wrong length, numerical_error, gradient of length 2",
        "hangs, numerical_error, did not answer within",
        "vanishes, numerical_error, vanished"
    })
    void aClientsOwnObjectiveIsStoredHoweverItEnds(String behaviour, String status, String reason) {
        Client.Answers<MinimizeResponse> answers = new Client.Answers<>(MinimizeResponse.class);
        StreamObserver<MinimizeRequest> stream =
                ObjectiveServiceGrpc.newStub(client.channel).minimize(answers);
        stream.onNext(MinimizeRequest.newBuilder()
                .setStart(MinimizeStart.newBuilder()
                        .setDimension(3)
                        .setName(behaviour)
                        .setTimeoutSeconds(behaviour.equals("hangs") ? 2 : 60))
                .build());
        int evaluations = 0;
        for (MinimizeResponse event = answers.next();
                !Codec.hasEnded(event.getRun().getState());
                event = answers.next()) {
            if (!event.hasEvaluate()) {
                continue;
            }
            List<Double> point = event.getEvaluate().getValuesList();
            boolean faulty = evaluations++ > 0 && !behaviour.equals("answers");
            if (faulty && !behaviour.equals("wrong length")) {
                break;
            }
            stream.onNext(MinimizeRequest.newBuilder()
                    .setEvaluation(Evaluation.newBuilder()
                            .setValue(IntStream.range(0, 3)
                                    .mapToDouble(index -> (index + 1) * Math.pow(point.get(index), 2))
                                    .sum())
                            .addAllGradient(IntStream.range(0, faulty ? 2 : 3)
                                    .mapToObj(index -> 2 * (index + 1) * point.get(index))
                                    .toList()))
                    .build());
        }
        if (behaviour.equals("vanishes")) {
            stream.onError(new IllegalStateException("gone"));
        }
        Run run = client.watch("last").run();
        assertThat(List.of(run.getSpec().getName(), Codec.statusLabel(run), run.getRerunnable()))
                .containsExactly(behaviour, status, false);
        assertThat(run.getResult().getMessage()).contains(reason);
        assertThat(run.getResult().getObjective())
                .isCloseTo(behaviour.equals("answers") ? 6.0 / 11 : 2.0 / 3, within(1e-6));
        Client.assertRefused(Status.Code.FAILED_PRECONDITION, "client's own", () -> client.rerun(run.getId()));
    }
}
