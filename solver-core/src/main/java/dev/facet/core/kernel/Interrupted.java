package dev.facet.core.kernel;

/** Unwinds a long step once the solve is cancelled or out of time. The solver catches it, or else the session. */
public final class Interrupted extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public Interrupted() {
        super("interrupted", null, false, false);
    }
}
