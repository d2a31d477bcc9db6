package dev.facet.system;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Passes connections on to a port of this machine, and can fall silent as a database does in a failover. */
final class Relay implements AutoCloseable {
    private final ServerSocket entrance = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final List<Socket> sockets = new CopyOnWriteArrayList<>();

    /** A connection works only for as long as the era in which it was made; an odd era is silent. */
    private volatile int era;

    Relay(int target) throws IOException {
        inBackground(() -> {
            while (true) {
                Socket near = entrance.accept();
                Socket far = new Socket(InetAddress.getLoopbackAddress(), target);
                sockets.addAll(List.of(near, far));
                int born = era;
                inBackground(() -> copy(near, far, born));
                inBackground(() -> copy(far, near, born));
            }
        });
    }

    private interface Work {
        void run() throws IOException;
    }

    int port() {
        return entrance.getLocalPort();
    }

    void fallSilent() {
        era = 1;
    }

    /** New connections work again. The old ones stay open and silent. */
    void recover() {
        era = 2;
    }

    @Override
    public void close() throws IOException {
        entrance.close();
        for (Socket socket : sockets) {
            socket.close();
        }
    }

    private void copy(Socket from, Socket to, int born) throws IOException {
        to.setTcpNoDelay(true);
        byte[] buffer = new byte[1 << 16];
        for (int count = 0; count >= 0; count = from.getInputStream().read(buffer)) {
            if (era == born && born % 2 == 0) {
                to.getOutputStream().write(buffer, 0, count);
            }
        }
    }

    private static void inBackground(Work work) {
        Thread thread = new Thread(() -> {
            try {
                work.run();
            } catch (IOException closed) {
                // That is how each of these ends.
            }
        });
        thread.setDaemon(true);
        thread.start();
    }
}
