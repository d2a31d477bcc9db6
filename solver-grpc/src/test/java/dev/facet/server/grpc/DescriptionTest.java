package dev.facet.server.grpc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.facet.core.Catalog;
import dev.facet.server.Client;
import dev.facet.server.TestServer;
import dev.facet.v1.CatalogServiceGrpc;
import dev.facet.v1.ListMethodsRequest;
import grpc.health.v1.HealthGrpc;
import grpc.health.v1.HealthOuterClass.HealthCheckRequest;
import grpc.health.v1.HealthOuterClass.HealthCheckResponse;
import io.grpc.reflection.v1.ServerReflectionGrpc;
import io.grpc.reflection.v1.ServerReflectionRequest;
import io.grpc.reflection.v1.ServerReflectionResponse;
import io.quarkus.test.junit.QuarkusTest;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Health, reflection and the catalogue. */
@QuarkusTest
class DescriptionTest {
    private Client client;

    @BeforeEach
    void connect() {
        client = TestServer.client();
    }

    @Test
    void itDescribesItself() {
        assertThat(HealthGrpc.newBlockingStub(client.channel)
                        .check(HealthCheckRequest.getDefaultInstance())
                        .getStatus())
                .isEqualTo(HealthCheckResponse.ServingStatus.SERVING);
        Client.Answers<ServerReflectionResponse> answers = new Client.Answers<>(ServerReflectionResponse.class);
        ServerReflectionGrpc.newStub(client.channel)
                .serverReflectionInfo(answers)
                .onNext(ServerReflectionRequest.newBuilder().setListServices("").build());
        assertThat(answers.next().toString()).contains("facet.v1.RunService");
        assertThat(CatalogServiceGrpc.newBlockingStub(client.channel)
                        .listMethods(ListMethodsRequest.getDefaultInstance())
                        .getMethodsCount())
                .isEqualTo(Catalog.methods().size());
    }
}
