package dev.facet.proto;

import dev.facet.core.Facet;
import dev.facet.v1.Provenance;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/** Where results are being computed. */
public final class Provenances {
    private static final Provenance HERE = Provenance.newBuilder()
            .setVersion(Facet.version())
            .setKernel(Facet.kernel())
            .setKernelReason(Facet.scalarKernelReason().orElse(""))
            .setJvm(System.getProperty("java.vm.name") + " " + Runtime.version())
            .setCpu(firstLine("/proc/cpuinfo", "model name").orElse(System.getProperty("os.arch")))
            .setMachine(firstLine("/proc/sys/kernel/hostname", "").orElseGet(Provenances::hostName))
            .build();

    private Provenances() {}

    /** This process, solving on so many threads; 0 means all cores. */
    public static Provenance here(int threads) {
        return HERE.toBuilder()
                .setThreads(threads == 0 ? Runtime.getRuntime().availableProcessors() : threads)
                .build();
    }

    private static Optional<String> firstLine(String file, String start) {
        try (Stream<String> lines = Files.lines(Path.of(file))) {
            return lines.filter(line -> line.startsWith(start))
                    .findFirst()
                    .map(line -> line.substring(line.indexOf(':') + 1).strip());
        } catch (IOException | UncheckedIOException notLinux) {
            return Optional.empty();
        }
    }

    private static String hostName() {
        try {
            return InetAddress.getLocalHost().getHostName();
        } catch (UnknownHostException unnamed) {
            return "unknown";
        }
    }
}
