package dev.facet.server.http;

import dev.facet.server.app.Access;
import dev.facet.server.settings.Settings;
import io.grpc.Status;
import io.vertx.core.Handler;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import java.util.regex.Pattern;

/** What every HTTP request passes first: the security headers, the Host and Origin checks, and the tokens. */
final class HttpGuard implements Handler<RoutingContext> {
    private static final String POLICY =
            "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src 'self';"
                    + " base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
    private static final Pattern LOOPBACK = Pattern.compile("(?i)(localhost|127(\\.\\d{1,3}){3}|\\[?::1]?)");

    private final Settings settings;
    private final Access access;

    HttpGuard(Settings settings, Access access) {
        this.settings = settings;
        this.access = access;
    }

    @Override
    public void handle(RoutingContext context) {
        context.response()
                .putHeader("Content-Security-Policy", POLICY)
                .putHeader("X-Content-Type-Options", "nosniff")
                .putHeader("Referrer-Policy", "no-referrer")
                .putHeader("Cache-Control", "no-cache");
        Status verdict = verdict(context.request(), context.normalizedPath());
        if (verdict.isOk()) {
            context.next();
        } else {
            Json.fail(context, verdict.asRuntimeException());
        }
    }

    private Status verdict(HttpServerRequest request, String path) {
        // Without tokens, another site's page in the user's browser could otherwise drive this server.
        if (!settings.hasTokens() && !isOwn(request)) {
            return Status.PERMISSION_DENIED.withDescription("The Host or Origin header is not this server's.");
        }
        if (path.startsWith("/api") && !settings.servesApi) {
            return Status.FAILED_PRECONDITION.withDescription(
                    "This server only executes runs. Ask one that serves the API.");
        }
        // The page itself holds no data, and must load in order to ask for a token.
        boolean open = !path.startsWith("/api") && (!path.startsWith("/q") || path.startsWith("/q/health"));
        return open
                ? Status.OK
                : access.check(
                        request.getHeader("Authorization"), request.method().equals(HttpMethod.GET));
    }

    private static boolean isOwn(HttpServerRequest request) {
        if (request.authority() == null
                || !LOOPBACK.matcher(request.authority().host()).matches()) {
            return false;
        }
        String origin = request.getHeader("Origin");
        String site = request.scheme() + "://" + request.authority().host();
        // Either header may leave out the scheme's usual port.
        int usual = request.isSSL() ? 443 : 80;
        int port = request.authority().port() < 0 ? usual : request.authority().port();
        return origin == null
                || origin.equalsIgnoreCase(site + ":" + port)
                || (port == usual && origin.equalsIgnoreCase(site));
    }
}
