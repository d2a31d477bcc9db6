package dev.facet.server.app;

/** The sending end of a stream, over gRPC or server-sent events. */
public interface ResponseStream<T> {
    /** Whether a message would go out now, instead of piling up in memory. */
    boolean isReady();

    void send(T message);

    void complete();

    void fail(Throwable failure);
}
