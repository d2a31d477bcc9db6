package dev.facet.server.http;

import dev.facet.server.app.Faults;
import dev.facet.server.app.ResponseStream;
import dev.facet.server.app.watch.Feeds;
import dev.facet.v1.Trace;
import dev.facet.v1.WatchRunRequest;
import dev.facet.v1.WatchRunResponse;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import java.util.Optional;

/** A watch as server-sent events. An event's id is its last sequence number, so a browser resumes by itself. */
final class EventStream implements ResponseStream<WatchRunResponse> {
    private static final long KEEP_ALIVE_MILLISECONDS = 15_000;

    private final HttpServerResponse response;

    private EventStream(HttpServerResponse response) {
        this.response = response;
    }

    static void serve(RoutingContext context, Feeds feeds) {
        WatchRunRequest.Builder request = Json.request(context, WatchRunRequest.getDefaultInstance()).toBuilder();
        Optional.ofNullable(context.request().getHeader("Last-Event-ID"))
                .filter(id -> id.matches("\\d{1,18}"))
                .ifPresent(id -> request.setFromSequence(Long.parseLong(id) + 1));
        EventStream stream = new EventStream(context.response());
        Feeds.Watcher watcher = feeds.watch(request.build(), stream);
        long timer = context.vertx().setPeriodic(KEEP_ALIVE_MILLISECONDS, unused -> stream.keepAlive());
        Runnable close = () -> {
            context.vertx().cancelTimer(timer);
            watcher.close();
        };
        context.addEndHandler(ended -> close.run());
        if (context.response().closed()) {
            close.run();
            return;
        }
        context.response().drainHandler(unused -> watcher.resume());
        watcher.resume();
    }

    @Override
    public boolean isReady() {
        return !response.closed() && !response.ended() && !response.writeQueueFull();
    }

    @Override
    public void send(WatchRunResponse message) {
        Trace trace = message.getTrace();
        write(
                message.hasRun()
                        ? "event: run\ndata: " + Json.text(message.getRun()) + "\n\n"
                        : "event: trace\nid: "
                                + trace.getIterates(trace.getIteratesCount() - 1)
                                        .getSequence() + "\ndata: " + Json.text(trace) + "\n\n");
    }

    @Override
    public synchronized void complete() {
        if (!response.closed() && !response.ended()) {
            response.end();
        }
    }

    @Override
    public void fail(Throwable failure) {
        write("event: failure\ndata: " + Json.text(Faults.status(failure)) + "\n\n");
        complete();
    }

    private void keepAlive() {
        if (isReady()) {
            write(":\n\n");
        }
    }

    private synchronized void write(String event) {
        if (!response.closed() && !response.ended()) {
            if (!response.headWritten()) {
                response.setChunked(true).putHeader("Content-Type", "text/event-stream");
            }
            response.write(event);
        }
    }
}
