package dev.facet.cli;

import dev.facet.proto.Codec;
import dev.facet.v1.Run;

/** The exit statuses that scripts depend on. */
final class Exit {
    static final int DONE = 0;
    static final int FAILURE = 1;
    static final int BAD_INPUT = 2;
    static final int STOPPED_EARLY = 3;

    private Exit() {}

    static int of(Run run) {
        if (!run.hasResult()) {
            return run.getRefused() ? BAD_INPUT : FAILURE;
        }
        return Codec.status(run.getResult().getStatus()).isSuccess()
                ? DONE
                : Double.isFinite(run.getResult().getObjective()) ? STOPPED_EARLY : FAILURE;
    }
}
