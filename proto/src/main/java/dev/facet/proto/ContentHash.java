package dev.facet.proto;

import com.google.protobuf.Message;
import dev.facet.core.Dataset;
import dev.facet.core.linear.Matrix;
import dev.facet.core.linear.SparseMatrix;
import dev.facet.v1.Recipe;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** The SHA-256 that names an instance. Its input is defined in docs/api.md, and must never change. */
public final class ContentHash {
    private final MessageDigest digest;
    private final ByteBuffer buffer = ByteBuffer.allocate(1 << 16).order(ByteOrder.LITTLE_ENDIAN);

    private ContentHash() {
        try {
            digest = MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException absent) {
            throw new IllegalStateException("Every JVM has SHA-256.", absent);
        }
    }

    public static String of(Dataset data) {
        ContentHash hash = new ContentHash();
        hash.add("facet-data-1");
        hash.add(data.matrices().size());
        data.matrices().forEach((name, matrix) -> {
            hash.add(name);
            hash.add(matrix);
        });
        hash.add(data.texts().size());
        data.texts().forEach((name, list) -> {
            hash.add(name);
            hash.add(list.size());
            list.forEach(hash::add);
        });
        return hash.finish(data.defaults());
    }

    /** The recipe should have its defaults filled in, so that equal instances get equal names. */
    public static String of(Recipe recipe) {
        ContentHash hash = new ContentHash();
        hash.add("facet-recipe-1");
        hash.add(recipe.getProblem());
        return hash.finish(new TreeMap<>(recipe.getParametersMap()));
    }

    /** Tells requests apart. The order of a map's entries makes no difference. */
    public static String ofRequest(Message request) {
        ContentHash hash = new ContentHash();
        com.google.protobuf.CodedOutputStream output = com.google.protobuf.CodedOutputStream.newInstance(
                new java.security.DigestOutputStream(OutputStream.nullOutputStream(), hash.digest));
        output.useDeterministicSerialization();
        try {
            request.writeTo(output);
            output.flush();
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return hash.finish(Map.of());
    }

    private void add(Matrix matrix) {
        add(matrix.rows());
        add(matrix.columns());
        if (matrix instanceof SparseMatrix sparse) {
            add(sparse.values().length);
            Arrays.stream(sparse.starts()).forEach(this::add);
            Arrays.stream(sparse.rowIndices()).forEach(this::add);
            add(sparse.values());
        } else {
            add(-1);
            IntStream.range(0, matrix.columns()).forEach(column -> add(matrix.column(column)));
        }
    }

    private void add(double[] values) {
        for (double value : values) {
            makeRoom();
            buffer.putLong(Double.doubleToLongBits(value));
        }
    }

    private void add(int value) {
        makeRoom();
        buffer.putInt(value);
    }

    private void add(String text) {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        add(bytes.length);
        flush();
        digest.update(bytes);
    }

    private void makeRoom() {
        if (buffer.remaining() < Long.BYTES) {
            flush();
        }
    }

    private void flush() {
        digest.update(buffer.flip());
        buffer.clear();
    }

    private String finish(Map<String, String> settings) {
        add(settings.size());
        settings.forEach((name, value) -> {
            add(name);
            add(value);
        });
        flush();
        return HexFormat.of().formatHex(digest.digest());
    }
}
