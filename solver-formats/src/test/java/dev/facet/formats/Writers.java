package dev.facet.formats;

import dev.facet.core.linear.Matrix;
import dev.facet.core.linear.SparseMatrix;
import dev.facet.formats.binary.Npy;
import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import us.hebi.matlab.mat.format.Mat5;

/** Writes a matrix in each format, as other programs do. */
final class Writers {
    private Writers() {}

    interface Content {
        void writeTo(OutputStream stream) throws Exception;
    }

    static byte[] bytes(Content content) {
        ByteArrayOutputStream stream = new ByteArrayOutputStream();
        try {
            content.writeTo(stream);
        } catch (Exception failure) {
            throw new IllegalStateException(failure);
        }
        return stream.toByteArray();
    }

    static Map<String, byte[]> all(Matrix matrix) {
        Map<String, byte[]> files = new LinkedHashMap<>();
        Map.of("comma", ",", "tab", "\t", "blanks", "   ")
                .forEach((name, delimiter) -> files.put(name, utf8(delimited(matrix, delimiter))));
        files.put(
                "german",
                ("Gr\u00f6\u00dfen;;\r\n\r\n" + header(matrix, ";")
                                + delimited(matrix, ";").replace('.', ','))
                        .getBytes(Charset.forName("windows-1252")));
        files.put(
                "utf-16",
                (header(matrix, "\t") + delimited(matrix, "\t"))
                        .replace('\n', '\r')
                        .getBytes(StandardCharsets.UTF_16));
        files.put(
                "sized",
                utf8(matrix.rows() + " " + matrix.columns() + "\n" + delimited(matrix, " ") + "// a comment\n"));
        files.put("libsvm", utf8(libsvm(matrix, 1)));
        files.put("libsvm from 0", utf8(libsvm(matrix, 0)));
        files.put("coordinate", utf8(matrixMarket(matrix, true)));
        files.put("array", utf8(matrixMarket(matrix, false)));
        files.put("npy", npy(matrix, false, ByteOrder.LITTLE_ENDIAN));
        files.put("npy by column", npy(matrix, true, ByteOrder.BIG_ENDIAN));
        files.put("npz", zip("data.npy", npy(matrix, false, ByteOrder.LITTLE_ENDIAN)));
        files.put("mat", mat(matrix));
        files.put("xlsx", workbook(matrix));
        Stream.of("gz", "bzip2", "xz").forEach(kind -> files.put(kind, compressed(kind, files.get("comma"))));
        return files;
    }

    static byte[] utf8(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }

    static byte[] compressed(String kind, byte[] content) {
        return bytes(stream -> {
            try (OutputStream compressing = new CompressorStreamFactory().createCompressorOutputStream(kind, stream)) {
                compressing.write(content);
            }
        });
    }

    static byte[] npy(String header, byte[] data) {
        return ByteBuffer.allocate(10 + header.length() + data.length)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put((Npy.MAGIC + "\1\0").getBytes(StandardCharsets.ISO_8859_1))
                .putShort((short) header.length())
                .put(utf8(header))
                .put(data)
                .array();
    }

    private static String header(Matrix matrix, String delimiter) {
        return IntStream.range(0, matrix.columns())
                .mapToObj(column -> "x" + column)
                .collect(Collectors.joining(delimiter, "", "\n"));
    }

    private static String delimited(Matrix matrix, String delimiter) {
        return IntStream.range(0, matrix.rows())
                .mapToObj(row -> IntStream.range(0, matrix.columns())
                        .mapToObj(column -> Double.toString(matrix.get(row, column)))
                        .collect(Collectors.joining(delimiter, "", "\n")))
                .collect(Collectors.joining());
    }

    private static String libsvm(Matrix matrix, int base) {
        return IntStream.range(0, matrix.rows())
                .mapToObj(row -> IntStream.range(0, matrix.columns())
                        .filter(column -> row == 0 || matrix.get(row, column) != 0)
                        .mapToObj(column -> " " + (column + base) + ":" + matrix.get(row, column))
                        .collect(Collectors.joining("", "+1", "\n")))
                .collect(Collectors.joining());
    }

    private static String matrixMarket(Matrix matrix, boolean sparse) {
        Matrix stored = sparse ? SparseMatrix.of(matrix) : matrix;
        StringBuilder text = new StringBuilder(
                "%%MatrixMarket matrix " + (sparse ? "coordinate" : "array") + " real general\n% a comment\n"
                        + matrix.rows() + " " + matrix.columns() + (sparse ? " " + stored.entries() : "") + "\n");
        stored.forEach((row, column, value) -> text.append(sparse ? (row + 1) + " " + (column + 1) + " " : "")
                .append(value)
                .append('\n'));
        return text.toString();
    }

    private static byte[] npy(Matrix matrix, boolean byColumn, ByteOrder order) {
        ByteBuffer data = ByteBuffer.allocate((int) matrix.bytes()).order(order);
        (byColumn ? matrix : matrix.transposed()).forEach((row, column, value) -> data.putDouble(value));
        return npy(
                "{'descr': '" + (order.equals(ByteOrder.BIG_ENDIAN) ? ">" : "<") + "f8', 'fortran_order': "
                        + (byColumn ? "True" : "False") + ", 'shape': (" + matrix.rows() + ", " + matrix.columns()
                        + "), }\n",
                data.array());
    }

    private static byte[] zip(String name, byte[] content) {
        return bytes(stream -> {
            try (ZipOutputStream zip = new ZipOutputStream(stream)) {
                ZipEntry entry = new ZipEntry(name);
                entry.setTime(0);
                zip.putNextEntry(entry);
                zip.write(content);
            }
        });
    }

    private static byte[] mat(Matrix matrix) {
        us.hebi.matlab.mat.types.Matrix array = Mat5.newMatrix(matrix.rows(), matrix.columns());
        matrix.forEach(array::setDouble);
        ByteBuffer buffer = ByteBuffer.allocate(1000 + 2 * (int) matrix.bytes());
        return bytes(stream -> {
            Mat5.newWriter(us.hebi.matlab.mat.types.Sinks.wrap(buffer))
                    .writeMat(Mat5.newMatFile().addArray("X", array));
            stream.write(buffer.array(), 0, buffer.position());
        });
    }

    /** As MATLAB saves one: the values are tagged as doubles, but are bytes. */
    static byte[] logicalSparse() {
        ByteBuffer file = ByteBuffer.allocate(128 + 8 + 96).order(ByteOrder.LITTLE_ENDIAN);
        file.put(utf8(String.format("%-116s", "MATLAB 5.0 MAT-file")))
                .putLong(0)
                .putShort((short) 0x100)
                .put(utf8("IM"));
        IntStream.of(14, 96, 6, 8, 0x1205, 2, 5, 8, 2, 2, 0x10001, 'A', 5, 8, 1, 0, 5, 12, 0, 1, 2, 0, 9, 2, 0x101, 0)
                .forEach(file::putInt);
        return file.array();
    }

    private static byte[] workbook(Matrix matrix) {
        return bytes(stream -> {
            try (org.dhatim.fastexcel.Workbook workbook = new org.dhatim.fastexcel.Workbook(stream, "tests", "1.0")) {
                org.dhatim.fastexcel.Worksheet sheet = workbook.newWorksheet("Data");
                sheet.value(0, 1, "A title");
                IntStream.range(0, matrix.columns()).forEach(column -> sheet.value(2, column + 1, "x" + column));
                matrix.forEach((row, column, value) -> sheet.value(row + 3, column + 1, value));
            }
        });
    }
}
