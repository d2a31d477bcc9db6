package dev.facet.server.http;

import com.google.protobuf.Message;
import dev.facet.server.app.Access;
import dev.facet.server.app.Catalogs;
import dev.facet.server.app.audit.Audits;
import dev.facet.server.app.audit.Comparisons;
import dev.facet.server.app.benchmark.Benchmarks;
import dev.facet.server.app.instance.Instances;
import dev.facet.server.app.run.Runs;
import dev.facet.server.app.run.Submissions;
import dev.facet.server.app.watch.Feeds;
import dev.facet.server.settings.Settings;
import dev.facet.v1.CancelRunRequest;
import dev.facet.v1.CompareRunsRequest;
import dev.facet.v1.DeleteRunRequest;
import dev.facet.v1.GetBenchmarkRequest;
import dev.facet.v1.GetInstanceRequest;
import dev.facet.v1.GetRunRequest;
import dev.facet.v1.GetServerRequest;
import dev.facet.v1.GetTraceRequest;
import dev.facet.v1.ListBenchmarksRequest;
import dev.facet.v1.ListInstancesRequest;
import dev.facet.v1.ListMeasurementsRequest;
import dev.facet.v1.ListMethodsRequest;
import dev.facet.v1.ListProblemsRequest;
import dev.facet.v1.ListRunsRequest;
import dev.facet.v1.SubmitRunRequest;
import dev.facet.v1.VerifyRunRequest;
import io.quarkus.vertx.http.runtime.filters.Filters;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import io.vertx.ext.web.handler.BodyHandler;
import io.vertx.ext.web.handler.StaticHandler;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.function.Consumer;
import java.util.function.Function;

/** The JSON routes. Each is one call of the services that gRPC uses; there is no logic here. */
@Singleton
final class HttpApi {
    private static final int GUARD_PRIORITY = 1000;

    void guard(@Observes Filters filters, Settings settings, Access access) {
        filters.register(new HttpGuard(settings, access), GUARD_PRIORITY);
    }

    void routeRuns(
            @Observes Router router,
            Submissions submissions,
            Runs runs,
            Feeds feeds,
            Audits audits,
            Comparisons comparisons) {
        route(router, HttpMethod.GET, "/runs", ListRunsRequest.getDefaultInstance(), runs::list);
        route(router, HttpMethod.POST, "/runs", SubmitRunRequest.getDefaultInstance(), submissions::submit);
        route(router, HttpMethod.GET, "/runs/:id", GetRunRequest.getDefaultInstance(), runs::get);
        route(router, HttpMethod.DELETE, "/runs/:id", DeleteRunRequest.getDefaultInstance(), runs::delete);
        route(router, HttpMethod.GET, "/runs/:id/trace", GetTraceRequest.getDefaultInstance(), runs::trace);
        route(router, HttpMethod.POST, "/runs/:id/cancel", CancelRunRequest.getDefaultInstance(), runs::cancel);
        route(
                router,
                HttpMethod.POST,
                "/runs/:id/verify",
                VerifyRunRequest.getDefaultInstance(),
                request -> audits.verify(request, () -> false));
        route(router, HttpMethod.GET, "/compare", CompareRunsRequest.getDefaultInstance(), comparisons::compare);
        handle(router, HttpMethod.GET, "/runs/:id/events", context -> EventStream.serve(context, feeds));
    }

    void routeBenchmarks(@Observes Router router, Benchmarks benchmarks) {
        route(router, HttpMethod.GET, "/benchmarks", ListBenchmarksRequest.getDefaultInstance(), benchmarks::list);
        route(router, HttpMethod.GET, "/benchmarks/:id", GetBenchmarkRequest.getDefaultInstance(), benchmarks::get);
        route(
                router,
                HttpMethod.GET,
                "/measurements",
                ListMeasurementsRequest.getDefaultInstance(),
                benchmarks::measurements);
    }

    void routeCatalog(@Observes Router router, Catalogs catalogs, Instances instances) {
        route(
                router,
                HttpMethod.GET,
                "/problems",
                ListProblemsRequest.getDefaultInstance(),
                request -> catalogs.problems());
        route(
                router,
                HttpMethod.GET,
                "/methods",
                ListMethodsRequest.getDefaultInstance(),
                request -> catalogs.methods());
        route(router, HttpMethod.GET, "/server", GetServerRequest.getDefaultInstance(), request -> catalogs.server());
        route(router, HttpMethod.GET, "/instances", ListInstancesRequest.getDefaultInstance(), instances::list);
        route(router, HttpMethod.GET, "/instances/:id", GetInstanceRequest.getDefaultInstance(), instances::get);
        router.route("/uplot/*")
                .handler(StaticHandler.create("META-INF/resources/webjars/uplot/1.6.30/dist")
                        .setCachingEnabled(false));
    }

    private static <Q extends Message> void route(
            Router router, HttpMethod method, String path, Q prototype, Function<Q, Message> service) {
        handle(
                router,
                method,
                path,
                context -> Json.respond(context, 200, Json.text(service.apply(Json.request(context, prototype)))));
    }

    private static void handle(Router router, HttpMethod method, String path, Consumer<RoutingContext> handler) {
        long limit = Long.getLong("quarkus.http.limits.max-body-size");
        router.route(method, "/api/v1" + path)
                .handler(BodyHandler.create(false).setMergeFormAttributes(false).setBodyLimit(limit))
                .blockingHandler(
                        context -> {
                            try {
                                handler.accept(context);
                            } catch (RuntimeException | OutOfMemoryError failure) {
                                Json.fail(context, failure);
                            }
                        },
                        false);
    }
}
