package dev.facet.server.app.execution;

/** The queue's other kind of work. Suites are made of runs, which need the queue, so it knows them only by this. */
public interface SuiteRunner {
    /** Returns false where the execution was handed back. */
    boolean run(String benchmarkId);
}
