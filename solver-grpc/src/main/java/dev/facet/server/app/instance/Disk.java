package dev.facet.server.app.instance;

import dev.facet.server.app.Faults;
import dev.facet.server.settings.Settings;
import jakarta.inject.Singleton;

/** The disk of the embedded database. What would fill it is refused, since PostgreSQL cannot even be read without some room. */
@Singleton
final class Disk {
    private static final long MEGABYTE = 1 << 20;

    /** For the log of a deletion, and for the runs in hand. */
    private static final long RESERVE = 128 * MEGABYTE;

    /** The write-ahead log holds a second copy of new data, up to about its own limit. */
    private static final long MOST_LOGGED = 2048 * MEGABYTE;

    private final Settings settings;

    Disk(Settings settings) {
        this.settings = settings;
    }

    /** Refuses unless so many bytes of data can be stored. */
    void requireRoom(long bytes) {
        settings.freeDiskBytes().ifPresent(free -> requireRoom(bytes, free));
    }

    static void requireRoom(long bytes, long free) {
        long needed = bytes + Math.min(bytes, MOST_LOGGED) + RESERVE;
        if (needed > free) {
            throw Faults.exhausted(
                    "The server's disk has " + free / MEGABYTE + " MB free, and storing this needs " + needed / MEGABYTE
                            + " MB, with the database's log and a reserve. Free some of the disk, or solve with --local or --no-store.");
        }
    }
}
