package dev.facet.cli.client;

import dev.facet.core.Dataset;
import dev.facet.proto.DataCodec;
import dev.facet.v1.Iterate;
import dev.facet.v1.Run;
import dev.facet.v1.RunSpec;
import dev.facet.v1.SolveUnstoredRequest;
import dev.facet.v1.SolveUnstoredResponse;
import dev.facet.v1.UnstoredServiceGrpc;
import io.grpc.stub.ClientCallStreamObserver;
import java.util.Optional;
import java.util.function.Consumer;

/** A solve on a server that keeps nothing of it. */
public final class UnstoredSolve {
    private final Uploads.Sender<SolveUnstoredRequest, SolveUnstoredResponse> sender;
    private final ClientCallStreamObserver<SolveUnstoredRequest> stream;

    /** Returns once the data has been sent. */
    public UnstoredSolve(Connection connection, RunSpec spec, Optional<Dataset> data, Consumer<Iterate> iterates) {
        sender = new Uploads.Sender<>() {
            @Override
            public void onNext(SolveUnstoredResponse answer) {
                answer.getTrace().getIteratesList().forEach(iterates);
                if (answer.hasRun()) {
                    super.onNext(answer);
                }
            }
        };
        stream = (ClientCallStreamObserver<SolveUnstoredRequest>)
                UnstoredServiceGrpc.newStub(connection.channel).solveUnstored(sender);
        data.ifPresent(given -> DataCodec.pieces(
                given,
                piece -> sender.send(
                        stream,
                        SolveUnstoredRequest.newBuilder().setPiece(piece).build())));
        sender.send(stream, SolveUnstoredRequest.newBuilder().setSpec(spec).build());
    }

    public void cancel() {
        stream.onNext(SolveUnstoredRequest.newBuilder().setCancel(true).build());
    }

    public Run await() {
        return sender.result().getRun();
    }
}
