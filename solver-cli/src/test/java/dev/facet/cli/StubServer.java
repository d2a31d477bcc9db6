package dev.facet.cli;

import dev.facet.core.Catalog;
import dev.facet.core.Facet;
import dev.facet.core.Result;
import dev.facet.proto.Codec;
import dev.facet.proto.DataCodec;
import dev.facet.proto.TraceSampler;
import dev.facet.v1.CatalogServiceGrpc;
import dev.facet.v1.GetRunResponse;
import dev.facet.v1.GetServerResponse;
import dev.facet.v1.GetTraceResponse;
import dev.facet.v1.Run;
import dev.facet.v1.RunServiceGrpc;
import dev.facet.v1.RunSpec;
import dev.facet.v1.RunState;
import dev.facet.v1.SubmitRunResponse;
import dev.facet.v1.Trace;
import dev.facet.v1.WatchRunResponse;
import io.grpc.HandlerRegistry;
import io.grpc.InsecureServerCredentials;
import io.grpc.MethodDescriptor;
import io.grpc.Server;
import io.grpc.ServerMethodDefinition;
import io.grpc.StatusRuntimeException;
import io.grpc.okhttp.OkHttpServerBuilder;
import io.grpc.stub.ServerCalls;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A gRPC server in the test's process. It solves inline data and remembers the last run; other answers are a test's to give. */
public final class StubServer implements BeforeEachCallback, AfterEachCallback {
    private final Map<String, ServerMethodDefinition<?, ?>> methods = new ConcurrentHashMap<>();
    private final List<Object> requests = new CopyOnWriteArrayList<>();
    private volatile Run run = Run.getDefaultInstance();
    private volatile Trace trace = Trace.getDefaultInstance();
    private Server server;

    @Override
    public void beforeEach(ExtensionContext context) throws IOException {
        answer(CatalogServiceGrpc.getGetServerMethod(), request -> GetServerResponse.getDefaultInstance());
        answer(
                RunServiceGrpc.getSubmitRunMethod(),
                request -> SubmitRunResponse.newBuilder()
                        .setRun(solve(request.getSpec()))
                        .build());
        answer(
                RunServiceGrpc.getGetRunMethod(),
                request -> GetRunResponse.newBuilder().setRun(run).build());
        answer(
                RunServiceGrpc.getGetTraceMethod(),
                request -> GetTraceResponse.newBuilder().setTrace(trace).build());
        answer(
                RunServiceGrpc.getWatchRunMethod(),
                request -> WatchRunResponse.newBuilder().setRun(run).build());
        server = OkHttpServerBuilder.forPort(
                        new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), InsecureServerCredentials.create())
                .fallbackHandlerRegistry(new HandlerRegistry() {
                    @Override
                    public ServerMethodDefinition<?, ?> lookupMethod(String name, String authority) {
                        return methods.get(name);
                    }
                })
                .build()
                .start();
    }

    @Override
    public void afterEach(ExtensionContext context) {
        server.shutdownNow();
    }

    /** Runs a command against this server. */
    public Outcome facet(String line, String... more) {
        return Outcome.of(
                line,
                Stream.concat(Stream.of(more), Stream.of("--server", "127.0.0.1:" + server.getPort()))
                        .toArray(String[]::new));
    }

    /** The function may refuse, by throwing a status. */
    public <Q, A> void answer(MethodDescriptor<Q, A> method, Function<Q, A> function) {
        stream(method, (request, observer) -> {
            requests.add(request);
            try {
                observer.onNext(function.apply(request));
                observer.onCompleted();
            } catch (StatusRuntimeException refusal) {
                observer.onError(refusal);
            }
        });
    }

    public <Q, A> void stream(MethodDescriptor<Q, A> method, ServerCalls.UnaryMethod<Q, A> handler) {
        methods.put(
                method.getFullMethodName(), ServerMethodDefinition.create(method, ServerCalls.asyncUnaryCall(handler)));
    }

    public List<Object> requests() {
        return List.copyOf(requests);
    }

    public Run lastRun() {
        return run;
    }

    private Run solve(RunSpec spec) {
        Trace.Builder iterates = Trace.newBuilder();
        TraceSampler sampler = new TraceSampler(spec.getTrace(), 0, iterates::addIterates);
        Result result = Facet.solve(
                Catalog.problem(spec.getProblem())
                        .create(DataCodec.dataset(spec.getInlineData()), spec.getParametersMap()),
                Codec.options(spec.getOptions()),
                sampler::accept);
        sampler.finish(result);
        trace = iterates.build();
        run = Run.newBuilder()
                .setId("0123456789abcdef")
                .setSpec(spec)
                .setState(RunState.RUN_STATE_FINISHED)
                .setRerunnable(true)
                .setResult(Codec.message(result))
                .build();
        return run;
    }
}
