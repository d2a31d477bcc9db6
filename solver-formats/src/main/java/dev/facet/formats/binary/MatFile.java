package dev.facet.formats.binary;

import dev.facet.core.BadInputException;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;
import dev.facet.core.linear.SparseMatrix;
import dev.facet.formats.source.Source;
import dev.facet.formats.table.MatrixTable;
import dev.facet.formats.table.Table;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.zip.InflaterInputStream;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.types.Array;
import us.hebi.matlab.mat.types.Sources;
import us.hebi.matlab.mat.types.Sparse;

/** A variable of a MATLAB file of version 5 to 7. */
public final class MatFile {
    private static final int HEADER_BYTES = 128;
    private static final int COMPRESSED = 15;
    private static final int BYTES = 2;
    private static final int LOGICAL_SPARSE = 0x205;

    private MatFile() {}

    public static Table read(Source source) throws IOException {
        if (!source.peek(10).equals("MATLAB 5.0")) {
            throw source.refusal("this MAT file is of version 7.3, which is HDF5. Save it with -v7.");
        }
        byte[] bytes = source.stream().readAllBytes();
        try {
            long room = inflatedSize(source, bytes);
            List<String> names = new ArrayList<>();
            Mat5.newReader(Sources.wrap(bytes))
                    .setEntryFilter(header -> {
                        names.add(header.getName());
                        return false;
                    })
                    .readMat()
                    .close();
            int place = source.choosePart(names, "variables");
            String name = names.get(place);
            try (us.hebi.matlab.mat.types.MatFile file =
                    Mat5.newReader(Sources.wrap(withOnly(place, bytes))).readMat()) {
                Array array = file.getArray(name);
                if (array instanceof us.hebi.matlab.mat.types.Matrix image
                        && !image.isComplex()
                        && array.getNumDimensions() == 3) {
                    if (Arrays.stream(array.getDimensions())
                                    .asDoubleStream()
                                    .map(size -> Math.max(1, size))
                                    .reduce(1, (product, size) -> product * size)
                            > room) {
                        throw new EOFException();
                    }
                    return MatrixTable.ofImage(
                            source,
                            array.getDimensions(),
                            (first, second, third) -> image.getDouble(new int[] {first, second, third}));
                }
                return new MatrixTable(source, matrix(source, array, room));
            }
        } catch (BadInputException refusal) {
            throw refusal;
        } catch (RuntimeException | OutOfMemoryError damaged) {
            // The library allocates whatever an inner tag claims.
            throw new IOException("not a valid MAT file", damaged);
        }
    }

    /** Walks the variables, and inflates each under the limit before the library does so without one. */
    private static long inflatedSize(Source source, byte[] bytes) throws IOException {
        ByteBuffer buffer = ordered(bytes);
        long total = bytes.length;
        for (int at = HEADER_BYTES; at + 8 <= bytes.length; at += 8 + buffer.getInt(at + 4)) {
            int length = buffer.getInt(at + 4);
            if (length < 0 || length > bytes.length - at - 8) {
                throw new EOFException();
            }
            if (buffer.getInt(at) == COMPRESSED) {
                source.enter(new InflaterInputStream(new ByteArrayInputStream(bytes, at + 8, length)));
                total += source.stream().transferTo(OutputStream.nullOutputStream());
            }
        }
        return total;
    }

    /** The same file with one variable, inflated. */
    private static byte[] withOnly(int place, byte[] bytes) throws IOException {
        ByteBuffer buffer = ordered(bytes);
        int at = HEADER_BYTES;
        for (int skipped = 0; skipped < place; skipped++) {
            at += 8 + buffer.getInt(at + 4);
        }
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        file.write(bytes, 0, HEADER_BYTES - 12);
        file.write(new byte[8]);
        file.write(bytes, HEADER_BYTES - 4, 4);
        if (buffer.getInt(at) == COMPRESSED) {
            new InflaterInputStream(new ByteArrayInputStream(bytes, at + 8, buffer.getInt(at + 4))).transferTo(file);
        } else {
            file.write(bytes, at, 8 + buffer.getInt(at + 4));
        }
        return withTrueTag(file.toByteArray());
    }

    /** MATLAB writes the entries of a logical sparse matrix as bytes, but tags them as doubles, and the library believes that. */
    private static byte[] withTrueTag(byte[] bytes) {
        ByteBuffer file = ordered(bytes);
        if ((file.getInt(HEADER_BYTES + 16) & 0x2ff) == LOGICAL_SPARSE) {
            // The flags, the dimensions, the name, the rows and the columns' starts come first.
            int at = HEADER_BYTES + 8;
            int entries = 0;
            for (int part = 0; part < 5; part++) {
                int length = file.getInt(at) >>> 16 == 0 ? file.getInt(at + 4) : 0;
                entries = file.getInt(at + 4 + length);
                at += 8 + (length + 7) / 8 * 8;
            }
            boolean small = file.getInt(at) >>> 16 != 0;
            if (small || file.getInt(at + 4) == entries) {
                file.putInt(at, (file.getInt(at) & 0xffff0000) | BYTES);
            }
        }
        return bytes;
    }

    private static ByteBuffer ordered(byte[] file) {
        return ByteBuffer.wrap(file)
                .order(file[HEADER_BYTES - 2] == 'I' ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
    }

    private static Matrix matrix(Source source, Array array, long room) throws IOException {
        if (!(array instanceof us.hebi.matlab.mat.types.Matrix numbers)
                || numbers.isComplex()
                || array.getNumDimensions() != 2) {
            throw source.refusal("the variable is not a real matrix of two dimensions. Convert or reshape it first.");
        }
        int rows = array.getNumRows();
        int columns = array.getNumCols();
        if (array instanceof Sparse sparse) {
            source.requirePlausible(rows + " x " + columns, Math.max(rows, columns), sparse.getNzMax());
            SparseMatrix.Builder builder = new SparseMatrix.Builder();
            sparse.forEach((row, column, real, imaginary) ->
                    builder.add(Objects.checkIndex(row, rows), Objects.checkIndex(column, columns), real));
            return builder.build(rows, columns);
        }
        if ((long) Math.max(1, rows) * columns > room) {
            throw new EOFException();
        }
        double[][] matrix = new double[columns][rows];
        for (int column = 0; column < columns; column++) {
            for (int row = 0; row < rows; row++) {
                matrix[column][row] = numbers.getDouble(row, column);
            }
        }
        return DenseMatrix.ofColumns(matrix);
    }
}
