package dev.facet.formats.binary;

import dev.facet.core.linear.DenseMatrix;
import dev.facet.formats.source.Source;
import dev.facet.formats.table.MatrixTable;
import dev.facet.formats.table.Table;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** NumPy's .npy: a vector, a matrix or an image of booleans, integers or floats, in either order. */
public final class Npy {
    public static final String MAGIC = "\u0093NUMPY";

    private static final int BLOCK_BYTES = 1 << 22;
    private static final Pattern TYPE = Pattern.compile("'descr':\\s*'([<>|=])(f[248]|[iu][1248]|b1)'");
    private static final Pattern SHAPE =
            Pattern.compile("'shape':\\s*\\((\\d{1,18})L?(?:,\\s*(\\d{1,18})L?)?(?:,\\s*(\\d{1,18})L?)?,?\\s*\\)");

    private final Source source;
    private final String type;
    private final int width;
    private final ByteOrder order;

    /** A reader of bare numbers, whose type is named as NumPy does, such as f4. */
    Npy(Source source, String type, ByteOrder order) {
        this.source = source;
        this.type = type;
        this.width = type.charAt(1) - '0';
        this.order = order;
    }

    public static Table readTable(Source source) throws IOException {
        String header = header(source);
        DenseMatrix matrix = read(source, header);
        Matcher shape = SHAPE.matcher(header);
        if (!shape.find() || shape.group(3) == null || matrix.rows() == 0 || matrix.columns() == 0) {
            return new MatrixTable(source, matrix);
        }
        int[] sizes = IntStream.rangeClosed(1, 3)
                .map(axis -> Integer.parseInt(shape.group(axis)))
                .toArray();
        boolean byColumn = isByColumn(header);
        return MatrixTable.ofImage(
                source,
                sizes,
                (first, second, third) ->
                        matrix.get(first, byColumn ? second + sizes[1] * third : second * sizes[2] + third));
    }

    static DenseMatrix read(Source source) throws IOException {
        return read(source, header(source));
    }

    private static boolean isByColumn(String header) {
        return header.matches("(?s).*'fortran_order':\\s*True.*");
    }

    /** A vector becomes one column, and the last two of three axes are run together. */
    private static DenseMatrix read(Source source, String header) throws IOException {
        Matcher type = TYPE.matcher(header);
        Matcher shape = SHAPE.matcher(header);
        if (!type.find() || !shape.find()) {
            throw source.refusal("Facet reads arrays of real numbers with up to three dimensions, and this is "
                    + header.strip().replaceAll("(?s)(.{120}).+", "$1...") + ". Save it with astype(float).");
        }
        long rows = Long.parseLong(shape.group(1));
        long columns = (long) Stream.of(shape.group(2), shape.group(3))
                .filter(Objects::nonNull)
                .mapToDouble(Double::parseDouble)
                .reduce(1, (product, size) -> product * size);
        Npy reader = new Npy(
                source, type.group(2), type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
        source.requireRoom(
                rows + " x " + columns + " entries",
                (double) reader.width * rows * columns,
                (8.0 * rows + 24) * Math.max(1, columns));
        source.requirePlausible(rows + " x " + columns + " entries", Math.max(rows, columns), rows * columns);
        double[][] matrix = new double[(int) columns][(int) rows];
        if (columns == 1 || isByColumn(header)) {
            for (double[] column : matrix) {
                reader.fill(column, column.length);
            }
        } else if (columns > 0) {
            reader.fillByRow(matrix);
        }
        return DenseMatrix.ofColumns(matrix);
    }

    static String header(Source source) throws IOException {
        ByteBuffer start = bytes(source, MAGIC.length() + 2);
        boolean narrow = start.get(MAGIC.length()) == 1;
        ByteBuffer field = bytes(source, narrow ? 2 : 4).order(ByteOrder.LITTLE_ENDIAN);
        int length = narrow ? Short.toUnsignedInt(field.getShort()) : field.getInt();
        if (length < 0 || length > BLOCK_BYTES) {
            throw source.refusal("its .npy header is damaged.");
        }
        return new String(bytes(source, length).array(), StandardCharsets.ISO_8859_1);
    }

    private void fillByRow(double[][] columns) throws IOException {
        int rows = columns[0].length;
        int stripe = Math.max(1, Math.min(rows, BLOCK_BYTES / Double.BYTES / columns.length));
        double[] block = new double[stripe * columns.length];
        for (int top = 0; top < rows; top += stripe) {
            int count = Math.min(stripe, rows - top);
            fill(block, count * columns.length);
            for (int column = 0; column < columns.length; column++) {
                for (int row = 0; row < count; row++) {
                    columns[column][top + row] = block[row * columns.length + column];
                }
            }
        }
    }

    void fill(double[] target, int count) throws IOException {
        for (int from = 0; from < count; from += BLOCK_BYTES / width) {
            int length = Math.min(count - from, BLOCK_BYTES / width);
            ByteBuffer buffer = bytes(source, length * width).order(order);
            if (type.equals("f8")) {
                buffer.asDoubleBuffer().get(target, from, length);
            } else {
                for (int index = from; index < from + length; index++) {
                    target[index] = next(buffer);
                }
            }
        }
    }

    private double next(ByteBuffer buffer) {
        if (type.charAt(0) == 'f') {
            return width == 2 ? half(buffer.getShort()) : buffer.getFloat();
        }
        long value = switch (width) {
            case 1 -> buffer.get();
            case 2 -> buffer.getShort();
            case 4 -> buffer.getInt();
            default -> buffer.getLong();
        };
        return value < 0 && type.charAt(0) == 'u'
                ? (double) value + Math.scalb(1.0, Byte.SIZE * width)
                : (double) value;
    }

    static double half(short bits) {
        int exponent = (bits >> 10) & 31;
        int fraction = bits & 1023;
        double size = exponent == 31
                ? (fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN)
                : Math.scalb((double) (exponent == 0 ? fraction : 1024 + fraction), Math.max(1, exponent) - 25);
        return bits < 0 ? -size : size;
    }

    private static ByteBuffer bytes(Source source, int count) throws IOException {
        byte[] bytes = new byte[count];
        if (source.stream().readNBytes(bytes, 0, count) < count) {
            throw new EOFException();
        }
        return ByteBuffer.wrap(bytes);
    }
}
