package dev.facet.server;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import org.junit.jupiter.api.Test;

class PortsTest {
    @Test
    void aPortThatIsChosenAndNotYetListenedOnIsNotChosenAgain() throws IOException {
        int usual;
        try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            usual = probe.getLocalPort();
        }
        assertThat(Ports.claim("127.0.0.1", 0, usual)).isEqualTo(usual);
        assertThat(Ports.claim("127.0.0.1", 0, usual)).isNotEqualTo(usual);
    }
}
