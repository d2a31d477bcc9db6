package dev.facet.server.grpc;

import dev.facet.server.app.Catalogs;
import dev.facet.v1.CatalogServiceGrpc;
import dev.facet.v1.GetServerRequest;
import dev.facet.v1.GetServerResponse;
import dev.facet.v1.ListMethodsRequest;
import dev.facet.v1.ListMethodsResponse;
import dev.facet.v1.ListProblemsRequest;
import dev.facet.v1.ListProblemsResponse;
import io.grpc.stub.StreamObserver;
import io.quarkus.grpc.GrpcService;

/** {@code facet.v1.CatalogService}. */
@GrpcService
public final class CatalogEndpoint extends CatalogServiceGrpc.CatalogServiceImplBase {
    private final Catalogs catalogs;

    CatalogEndpoint(Catalogs catalogs) {
        this.catalogs = catalogs;
    }

    @Override
    public void listProblems(ListProblemsRequest request, StreamObserver<ListProblemsResponse> observer) {
        Calls.unary(observer, catalogs::problems);
    }

    @Override
    public void listMethods(ListMethodsRequest request, StreamObserver<ListMethodsResponse> observer) {
        Calls.unary(observer, catalogs::methods);
    }

    @Override
    public void getServer(GetServerRequest request, StreamObserver<GetServerResponse> observer) {
        Calls.unary(observer, catalogs::server);
    }
}
