package dev.facet.server.grpc;

import dev.facet.server.app.audit.Audits;
import dev.facet.server.app.audit.Comparisons;
import dev.facet.v1.AuditServiceGrpc;
import dev.facet.v1.CompareRunsRequest;
import dev.facet.v1.CompareRunsResponse;
import dev.facet.v1.RerunRequest;
import dev.facet.v1.RerunResponse;
import dev.facet.v1.VerifyRunRequest;
import dev.facet.v1.VerifyRunResponse;
import io.grpc.stub.StreamObserver;
import io.quarkus.grpc.GrpcService;

/** {@code facet.v1.AuditService}. */
@GrpcService
public final class AuditEndpoint extends AuditServiceGrpc.AuditServiceImplBase {
    private final Audits audits;
    private final Comparisons comparisons;

    AuditEndpoint(Audits audits, Comparisons comparisons) {
        this.audits = audits;
        this.comparisons = comparisons;
    }

    @Override
    public void verifyRun(VerifyRunRequest request, StreamObserver<VerifyRunResponse> observer) {
        Calls.lengthy(observer, clientLeft -> audits.verify(request, clientLeft));
    }

    @Override
    public void rerun(RerunRequest request, StreamObserver<RerunResponse> observer) {
        Calls.lengthy(observer, clientLeft -> audits.rerun(request, clientLeft));
    }

    @Override
    public void compareRuns(CompareRunsRequest request, StreamObserver<CompareRunsResponse> observer) {
        Calls.unary(observer, () -> comparisons.compare(request));
    }
}
