package dev.facet.server.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.facet.server.Http;
import dev.facet.server.TestServer;
import io.quarkus.test.junit.QuarkusTest;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;

/** The JSON routes, their events, and the guard before them. */
@QuarkusTest
class HttpApiTest {
    private static HttpResponse<String> send(String method, String path, String body, String... headers)
            throws Exception {
        return Http.send(method, TestServer.dashboard() + path, body, headers);
    }

    @Test
    void httpIsTheSameServiceAndRefusesOtherSites() throws Exception {
        HttpResponse<String> submitted = send(
                "POST",
                "api/v1/runs",
                "{\"spec\": {\"problem\": \"ball\", \"inlineData\": {\"matrices\": {\"data\": {\"values\": [1, 5, 2]}}}}}");
        assertThat(submitted.statusCode()).as(submitted.body()).isEqualTo(200);
        assertThat(send("GET", "api/v1/runs/last/events", "", "Last-Event-ID", "0")
                        .body())
                .contains("event: trace\nid: 1\n", "\"radius\":2.0")
                .doesNotContain("\"step\":\"start\"");
        assertThat(send("GET", "api/v1/runs?order_by=colour", "").statusCode()).isEqualTo(400);
        assertThat(send("GET", "api/v1/runs/ffff0000", "").statusCode()).isEqualTo(404);
        assertThat(send("GET", "", "").headers().firstValue("Content-Security-Policy"))
                .hasValueSatisfying(policy -> assertThat(policy).contains("default-src 'none'"));
        assertThat(send("DELETE", "api/v1/runs/last", "", "Origin", "http://other.example")
                        .statusCode())
                .isEqualTo(403);
        assertThat(statusLine("Host: other.example")).contains("403");
        assertThat(send("GET", "q/metrics", "").body())
                .contains("facet_queue_depth", "facet_solve_seconds_count", "facet_iterations_total", "facet_watchers");
    }

    /** As behind a proxy on the usual port. */
    @Test
    void anOriginMayLeaveOutTheUsualPort() throws Exception {
        assertThat(statusLine("Host: localhost\r\nOrigin: http://localhost")).contains("200");
        assertThat(statusLine("Host: localhost:80\r\nOrigin: http://localhost")).contains("200");
        assertThat(statusLine("Host: localhost:7410\r\nOrigin: http://localhost"))
                .contains("403");
        assertThat(statusLine("Host: localhost\r\nOrigin: http://localhost:3000"))
                .contains("403");
    }

    private static String statusLine(String headers) throws Exception {
        try (Socket socket = new Socket(
                InetAddress.getLoopbackAddress(),
                URI.create(TestServer.dashboard()).getPort())) {
            socket.getOutputStream()
                    .write(("GET /api/v1/runs HTTP/1.1\r\n" + headers + "\r\nConnection: close\r\n\r\n")
                            .getBytes(StandardCharsets.UTF_8));
            return new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8)
                    .lines()
                    .findFirst()
                    .orElseThrow();
        }
    }
}
