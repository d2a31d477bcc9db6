package dev.facet.server.grpc;

import dev.facet.server.app.run.UnstoredRuns;
import dev.facet.server.settings.Settings;
import dev.facet.v1.SolveOnceRequest;
import dev.facet.v1.SolveOnceResponse;
import dev.facet.v1.SolveUnstoredRequest;
import dev.facet.v1.SolveUnstoredResponse;
import dev.facet.v1.UnstoredServiceGrpc;
import io.grpc.stub.StreamObserver;
import io.quarkus.grpc.GrpcService;
import java.util.concurrent.atomic.AtomicBoolean;

/** {@code facet.v1.UnstoredService}. */
@GrpcService
public final class UnstoredEndpoint extends UnstoredServiceGrpc.UnstoredServiceImplBase {
    private final UnstoredRuns runs;
    private final Settings settings;

    UnstoredEndpoint(UnstoredRuns runs, Settings settings) {
        this.runs = runs;
        this.settings = settings;
    }

    @Override
    public StreamObserver<SolveUnstoredRequest> solveUnstored(StreamObserver<SolveUnstoredResponse> observer) {
        GrpcResponseStream<SolveUnstoredResponse> sink = new GrpcResponseStream<>(observer);
        AtomicBoolean cancelled = new AtomicBoolean();
        Intake<SolveUnstoredRequest, SolveUnstoredResponse> intake =
                new Intake<>(sink, runs.open(sink, () -> cancelled.get() || sink.isClosed()), settings.uploadTimeout);
        return new StreamObserver<>() {
            @Override
            public void onNext(SolveUnstoredRequest request) {
                if (request.hasCancel()) {
                    cancelled.compareAndSet(false, request.getCancel());
                    return;
                }
                intake.onNext(request);
                if (request.hasSpec()) {
                    intake.onCompleted();
                }
            }

            @Override
            public void onError(Throwable failure) {
                intake.onError(failure);
            }

            @Override
            public void onCompleted() {
                intake.onCompleted();
            }
        };
    }

    @Override
    public void solveOnce(SolveOnceRequest request, StreamObserver<SolveOnceResponse> observer) {
        Calls.lengthy(
                observer,
                cancelled -> SolveOnceResponse.newBuilder()
                        .setRun(runs.solve(request.getSpec(), cancelled))
                        .build());
    }
}
