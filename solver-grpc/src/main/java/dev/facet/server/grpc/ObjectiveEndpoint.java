package dev.facet.server.grpc;

import dev.facet.core.BadInputException;
import dev.facet.server.app.run.ClientRuns;
import dev.facet.server.app.run.RemoteFunction;
import dev.facet.server.app.watch.Feeds;
import dev.facet.v1.MinimizeRequest;
import dev.facet.v1.MinimizeResponse;
import dev.facet.v1.MinimizeStart;
import dev.facet.v1.ObjectiveServiceGrpc;
import dev.facet.v1.WatchRunRequest;
import io.grpc.stub.StreamObserver;
import io.quarkus.grpc.GrpcService;
import java.util.concurrent.atomic.AtomicBoolean;

/** {@code facet.v1.ObjectiveService}. */
@GrpcService
public final class ObjectiveEndpoint extends ObjectiveServiceGrpc.ObjectiveServiceImplBase {
    private final ClientRuns clientRuns;
    private final Feeds feeds;

    ObjectiveEndpoint(ClientRuns clientRuns, Feeds feeds) {
        this.clientRuns = clientRuns;
        this.feeds = feeds;
    }

    @Override
    public StreamObserver<MinimizeRequest> minimize(StreamObserver<MinimizeResponse> observer) {
        GrpcResponseStream<MinimizeResponse> sink = new GrpcResponseStream<>(observer);
        RemoteFunction function = new RemoteFunction(point ->
                sink.send(MinimizeResponse.newBuilder().setEvaluate(point).build()));
        AtomicBoolean started = new AtomicBoolean();
        return new StreamObserver<>() {
            @Override
            public void onNext(MinimizeRequest request) {
                if (request.hasStart() == started.getAndSet(true)) {
                    function.breakOff("The client sent a second start.");
                    sink.fail(new BadInputException("Send one start, and after it only evaluations."));
                } else if (request.hasStart()) {
                    Calls.start(Calls.LONG_CALLS, sink, () -> solve(request.getStart(), function, sink));
                } else {
                    function.answer(request.getEvaluation());
                }
            }

            @Override
            public void onError(Throwable failure) {
                function.breakOff("The client vanished.");
            }

            @Override
            public void onCompleted() {
                function.breakOff("The client closed its stream.");
                if (!started.get()) {
                    sink.fail(new BadInputException("The stream ended without a start."));
                }
            }
        };
    }

    private void solve(MinimizeStart start, RemoteFunction function, GrpcResponseStream<MinimizeResponse> sink) {
        feeds.requireRoom();
        clientRuns.minimize(
                start,
                function,
                id -> sink.watch(
                        feeds,
                        WatchRunRequest.newBuilder()
                                .setId(id)
                                .setWeights(start.getTrace().getWeights())
                                .build(),
                        event -> (event.hasRun()
                                        ? MinimizeResponse.newBuilder().setRun(event.getRun())
                                        : MinimizeResponse.newBuilder().setTrace(event.getTrace()))
                                .build()));
    }
}
