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
import java.util.List;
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

    private static HttpResponse<String> lasso(String moreMatrices, String moreData) throws Exception {
        return send(
                "POST",
                "api/v1/runs",
                "{'spec': {'problem': 'lasso', 'parameters': {'tau': '1'}, 'inlineData': {'matrices': {'features': {'values': [1, 2, 4]}, 'target': {'values': [1, 3, 4]}"
                        .concat(moreMatrices + "}" + moreData + "}}}")
                        .replace('\'', '"'));
    }

    @Test
    void aNearMissIsRefusedAndAnyOtherUnknownPartIsNamed() throws Exception {
        HttpResponse<String> refused = lasso(", 'sample_weight': {'values': [1, 1, 2]}", "");
        assertThat(refused.statusCode()).isEqualTo(400);
        assertThat(refused.body()).contains("sample_weights");
        assertThat(lasso("", ", 'defaults': {'postive': 'true'}").body()).contains("'positive'");
        assertThat(lasso("", ", 'texts': {'origin': {'values': ['a survey']}}").statusCode())
                .isEqualTo(200);
        assertThat(send("GET", "api/v1/runs/last/events", "").body())
                .containsPattern("\"warnings\":\\[\"[^\"]*origin[^\"]*was not used");
        assertThat(send("GET", "api/v1/problems", "").body())
                .contains("{\"name\":\"sample_weights\",\"kind\":\"matrix\",\"shape\":\"m x 1\",\"required\":false");
    }

    @Test
    void everyTagOfAQueryMustHoldAndNoOtherValueIsDropped() throws Exception {
        for (String tags : List.of("'red'", "'red', 'round'", "'round'")) {
            send(
                    "POST",
                    "api/v1/runs",
                    ("{'spec': {'problem': 'ball', 'generate': {'parameters': {'n': '9'}}, 'tags': [" + tags + "]}}")
                            .replace('\'', '"'));
        }
        assertThat(send("GET", "api/v1/runs?tag=red&tag=round", "").body())
                .containsOnlyOnce("\"tags\":")
                .contains("[\"red\",\"round\"]");
        assertThat(send("GET", "api/v1/runs?problem=ball&problem=ball", "").statusCode())
                .isEqualTo(200);
        assertThat(send("GET", "api/v1/runs?problem=ball&problem=qp", "").body())
                .contains("problem is given twice");
    }
}
