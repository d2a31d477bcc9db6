package dev.facet.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.facet.core.Dataset;
import dev.facet.proto.DataCodec;
import dev.facet.v1.AuditServiceGrpc;
import dev.facet.v1.CancelRunRequest;
import dev.facet.v1.GetRunRequest;
import dev.facet.v1.Instance;
import dev.facet.v1.InstanceServiceGrpc;
import dev.facet.v1.Iterate;
import dev.facet.v1.Recipe;
import dev.facet.v1.RerunRequest;
import dev.facet.v1.RerunResponse;
import dev.facet.v1.Run;
import dev.facet.v1.RunServiceGrpc;
import dev.facet.v1.RunSpec;
import dev.facet.v1.SolveOptions;
import dev.facet.v1.SubmitRunRequest;
import dev.facet.v1.UploadInstanceRequest;
import dev.facet.v1.UploadInstanceResponse;
import dev.facet.v1.WatchRunRequest;
import dev.facet.v1.WatchRunResponse;
import io.grpc.Channel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.StreamObserver;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.LongStream;

/** The calls and the runs that most tests need, here and in the system tests. */
public final class Client {
    public final RunServiceGrpc.RunServiceBlockingStub runs;
    public final Channel channel;

    /** A watched run, as it ended. */
    public record Watched(Run run, List<Iterate> iterates) {}

    public Client(Channel channel) {
        this.channel = channel;
        runs = RunServiceGrpc.newBlockingStub(channel);
    }

    public static RunSpec.Builder small(int seed) {
        return RunSpec.newBuilder()
                .setProblem("ball")
                .setGenerate(
                        Recipe.newBuilder().putParameters("n", "50").putParameters("seed", Integer.toString(seed)));
    }

    /** Frank-Wolfe on the boundary never converges, so it runs for exactly so many iterations. */
    public static RunSpec.Builder lasting(long iterations) {
        return RunSpec.newBuilder()
                .setProblem("qp")
                .setGenerate(Recipe.newBuilder().putParameters("n", "500"))
                .setOptions(SolveOptions.newBuilder()
                        .setMethod("fw")
                        .setTolerance(0)
                        .setMaxIterations(iterations));
    }

    public static RunSpec.Builder endless() {
        return lasting(Long.MAX_VALUE);
    }

    public String submit(RunSpec.Builder spec) {
        return runs.submitRun(SubmitRunRequest.newBuilder().setSpec(spec).build())
                .getRun()
                .getId();
    }

    public Run get(String id) {
        return runs.getRun(GetRunRequest.newBuilder().setId(id).build()).getRun();
    }

    public void cancel(String id) {
        runs.cancelRun(CancelRunRequest.newBuilder().setId(id).build());
    }

    public void awaitProgress(String id, int attempt) {
        Waiting.await("attempt " + attempt, () -> get(id).getAttempts() == attempt && get(id).hasProgress());
    }

    public Watched watch(String id) {
        return watch(WatchRunRequest.newBuilder().setId(id));
    }

    /** Insists on every sequence number, once and in order. */
    public Watched watch(WatchRunRequest.Builder request) {
        List<WatchRunResponse> events = new ArrayList<>();
        runs.watchRun(request.build()).forEachRemaining(events::add);
        Run run = events.get(events.size() - 1).getRun();
        List<Iterate> iterates = events.stream()
                .flatMap(event -> event.getTrace().getIteratesList().stream())
                .toList();
        assertThat(iterates.stream().mapToLong(Iterate::getSequence).toArray())
                .isEqualTo(LongStream.range(request.getFromSequence(), run.getTraceLength())
                        .toArray());
        return new Watched(run, iterates);
    }

    public RerunResponse rerun(String id) {
        return AuditServiceGrpc.newBlockingStub(channel)
                .rerun(RerunRequest.newBuilder().setId(id).build());
    }

    public static void assertRefused(Status.Code code, String words, Runnable call) {
        Status status =
                catchThrowableOfType(StatusRuntimeException.class, call::run).getStatus();
        assertThat(status.getCode()).as(status.getDescription()).isEqualTo(code);
        assertThat(status.getDescription()).contains(words);
    }

    /** Keeps what a call sends back. */
    public static final class Answers<A> implements StreamObserver<A> {
        private final BlockingQueue<Object> queue = new LinkedBlockingQueue<>();
        private final Class<A> type;

        public Answers(Class<A> type) {
            this.type = type;
        }

        public A next() {
            Waiting.await("an answer", () -> !queue.isEmpty());
            if (queue.peek() instanceof StatusRuntimeException failure) {
                throw failure;
            }
            return type.cast(queue.poll());
        }

        @Override
        public void onNext(A answer) {
            queue.add(answer);
        }

        @Override
        public void onError(Throwable failure) {
            queue.add(failure);
        }

        @Override
        public void onCompleted() {}
    }

    public Instance upload(Dataset data) {
        Answers<UploadInstanceResponse> answers = new Answers<>(UploadInstanceResponse.class);
        StreamObserver<UploadInstanceRequest> stream =
                InstanceServiceGrpc.newStub(channel).uploadInstance(answers);
        DataCodec.pieces(
                data,
                piece -> stream.onNext(
                        UploadInstanceRequest.newBuilder().setPiece(piece).build()));
        stream.onCompleted();
        return answers.next().getInstance();
    }
}
