package dev.facet.server.app;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/** Threads that have names, and do not keep the process alive. */
public final class Threads {
    private Threads() {}

    public static java.util.concurrent.ThreadFactory named(String name) {
        ClassLoader loader = Threads.class.getClassLoader();
        return work -> {
            Thread thread = new Thread(work, name);
            thread.setDaemon(true);
            thread.setContextClassLoader(loader);
            return thread;
        };
    }

    public static void pause(Duration duration) {
        LockSupport.parkNanos(duration.toNanos());
    }
}
