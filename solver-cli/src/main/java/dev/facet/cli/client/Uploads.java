package dev.facet.cli.client;

import dev.facet.cli.output.Console;
import dev.facet.core.Dataset;
import dev.facet.formats.source.ReadOptions;
import dev.facet.proto.ContentHash;
import dev.facet.proto.DataCodec;
import dev.facet.v1.GetInstanceRequest;
import dev.facet.v1.InstanceServiceGrpc;
import dev.facet.v1.UploadInstanceRequest;
import dev.facet.v1.UploadInstanceResponse;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.ClientCallStreamObserver;
import io.grpc.stub.ClientResponseObserver;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;

/** Streams to a server at the pace at which it takes them. */
public final class Uploads {
    private Uploads() {}

    /**
     * An instance on the server.
     *
     * @param added whether this upload put it there
     */
    public record Stored(String id, boolean added) {}

    /** Produces a stream's messages. */
    @FunctionalInterface
    public interface Messages<Q> {
        void sendTo(Consumer<Q> consumer) throws IOException;
    }

    /** Sends the data, unless the server has it. */
    public static Stored instance(Connection connection, String name, Dataset data) throws IOException {
        String id = ContentHash.of(data);
        try {
            InstanceServiceGrpc.newBlockingStub(connection.channel)
                    .getInstance(GetInstanceRequest.newBuilder().setId(id).build());
            return new Stored(id, false);
        } catch (StatusRuntimeException absent) {
            if (absent.getStatus().getCode() != Status.Code.NOT_FOUND) {
                throw absent;
            }
        }
        ReadOptions.Progress bar = Console.bar("Uploading");
        AtomicLong sent = new AtomicLong();
        UploadInstanceResponse response = Uploads.<UploadInstanceRequest, UploadInstanceResponse>send(
                InstanceServiceGrpc.newStub(connection.channel)::uploadInstance,
                consumer -> DataCodec.pieces(data, piece -> {
                    consumer.accept(UploadInstanceRequest.newBuilder()
                            .setName(name.substring(0, Math.min(200, name.length())))
                            .setPiece(piece)
                            .build());
                    bar.update(name, Math.min(data.bytes(), sent.addAndGet(piece.getSerializedSize())), data.bytes());
                }));
        return new Stored(response.getInstance().getId(), true);
    }

    public static <Q, A> A send(Function<StreamObserver<A>, StreamObserver<Q>> call, Messages<Q> messages)
            throws IOException {
        Sender<Q, A> sender = new Sender<>();
        ClientCallStreamObserver<Q> stream = (ClientCallStreamObserver<Q>) call.apply(sender);
        try {
            messages.sendTo(message -> sender.send(stream, message));
        } catch (IOException | RuntimeException failure) {
            stream.cancel("The client gave up.", failure);
            throw failure;
        }
        stream.onCompleted();
        return sender.result();
    }

    /** Its response is the call's first answer. */
    static class Sender<Q, A> implements ClientResponseObserver<Q, A> {
        private final CompletableFuture<A> response = new CompletableFuture<>();
        private final Semaphore wakeUps = new Semaphore(0);

        @Override
        public void beforeStart(ClientCallStreamObserver<Q> stream) {
            stream.setOnReadyHandler(wakeUps::release);
        }

        @Override
        public void onNext(A answer) {
            response.complete(answer);
        }

        @Override
        public void onError(Throwable failure) {
            response.completeExceptionally(failure);
            wakeUps.release();
        }

        @Override
        public void onCompleted() {
            wakeUps.release();
        }

        void send(ClientCallStreamObserver<Q> stream, Q message) {
            while (!stream.isReady() && !response.isDone()) {
                wakeUps.acquireUninterruptibly();
            }
            if (response.isDone()) {
                result();
            }
            stream.onNext(message);
        }

        A result() {
            try {
                return response.join();
            } catch (java.util.concurrent.CompletionException failure) {
                throw Status.fromThrowable(failure).asRuntimeException();
            }
        }
    }
}
