package dev.facet.server.app;

/** The receiving end of a client's stream. Closing it without finishing stores nothing. */
public interface RequestStream<Q, A> extends AutoCloseable {
    /** Quick: it runs on the network's thread. */
    void add(Q request);

    A finish();

    @Override
    void close();
}
