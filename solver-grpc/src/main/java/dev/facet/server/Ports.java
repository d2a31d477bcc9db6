package dev.facet.server;

import java.io.IOException;
import java.net.BindException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.ArrayList;
import java.util.List;

/** Chooses the ports to listen on. */
final class Ports {
    /**
     * Seconds pass between finding a port free and listening on it. The datagram port of the same number is held from the first
     * moment, so that a server that starts meanwhile takes another. Nothing is read from it.
     */
    private static final List<DatagramSocket> CLAIMS = new ArrayList<>();

    private static final int MOST_TRIES = 100;

    private Ports() {}

    /** The port that was asked for; else the usual one; else, if another home has that, any. */
    static synchronized int claim(String host, int given, int usual) throws IOException {
        InetAddress address = InetAddress.getByName(host);
        for (int tries = 0; ; tries++) {
            try (ServerSocket probe = new ServerSocket(given != 0 ? given : tries == 0 ? usual : 0, 1, address)) {
                if (given == 0) {
                    CLAIMS.add(new DatagramSocket(probe.getLocalPort(), InetAddress.getLoopbackAddress()));
                }
                return probe.getLocalPort();
            } catch (BindException taken) {
                if (given != 0 || tries == MOST_TRIES) {
                    throw new IOException(
                            "The port " + (given == 0 ? usual : given) + " on " + host + " cannot be used: "
                                    + taken.getMessage() + ".",
                            taken);
                }
            }
        }
    }
}
