package dev.facet.server.app;

import dev.facet.server.settings.Settings;
import io.grpc.Status;
import jakarta.inject.Singleton;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Bearer tokens, for gRPC and HTTP alike. */
@Singleton
public final class Access {
    private final Settings settings;

    Access(Settings settings) {
        this.settings = settings;
    }

    /** Whether a request with this Authorization header may go on. */
    public Status check(@Nullable String authorization, boolean onlyReads) {
        if (!settings.hasTokens()) {
            return Status.OK;
        }
        String token = authorization != null && authorization.regionMatches(true, 0, "Bearer ", 0, 7)
                ? authorization.substring(7).strip()
                : "";
        if (isAmong(token, settings.fullTokens)) {
            return Status.OK;
        }
        if (!isAmong(token, settings.readTokens)) {
            return Status.UNAUTHENTICATED.withDescription(
                    token.isEmpty() ? "This server needs a bearer token." : "The token is not one of this server's.");
        }
        return onlyReads ? Status.OK : Status.PERMISSION_DENIED.withDescription("This token may only read.");
    }

    /** In a time that says nothing of how much of a token was right. */
    private static boolean isAmong(String token, List<String> tokens) {
        byte[] given = token.getBytes(StandardCharsets.UTF_8);
        return tokens.stream()
                        .filter(known -> MessageDigest.isEqual(given, known.getBytes(StandardCharsets.UTF_8)))
                        .count()
                > 0;
    }
}
