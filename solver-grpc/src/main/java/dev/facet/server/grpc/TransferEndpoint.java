package dev.facet.server.grpc;

import dev.facet.server.app.run.Transfers;
import dev.facet.server.settings.Settings;
import dev.facet.v1.ExportRunRequest;
import dev.facet.v1.ExportRunResponse;
import dev.facet.v1.ImportRunRequest;
import dev.facet.v1.ImportRunResponse;
import dev.facet.v1.TransferServiceGrpc;
import io.grpc.stub.StreamObserver;
import io.quarkus.grpc.GrpcService;

/** {@code facet.v1.TransferService}. */
@GrpcService
public final class TransferEndpoint extends TransferServiceGrpc.TransferServiceImplBase {
    private final Transfers transfers;
    private final Downloads downloads;
    private final Settings settings;

    TransferEndpoint(Transfers transfers, Downloads downloads, Settings settings) {
        this.downloads = downloads;
        this.settings = settings;
        this.transfers = transfers;
    }

    @Override
    public void exportRun(ExportRunRequest request, StreamObserver<ExportRunResponse> observer) {
        downloads.serve(observer, () -> transfers.export(request));
    }

    @Override
    public StreamObserver<ImportRunRequest> importRun(StreamObserver<ImportRunResponse> observer) {
        return Calls.receiving(observer, transfers.startImport(), settings.uploadTimeout);
    }
}
