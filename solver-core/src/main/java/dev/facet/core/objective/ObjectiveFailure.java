package dev.facet.core.objective;

import org.jspecify.annotations.Nullable;

/** The objective could not be evaluated. The solver ends with its best point and this message. */
public final class ObjectiveFailure extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public ObjectiveFailure(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
