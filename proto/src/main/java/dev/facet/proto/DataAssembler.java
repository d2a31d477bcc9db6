package dev.facet.proto;

import com.google.protobuf.ByteString;
import dev.facet.core.BadInputException;
import dev.facet.core.Dataset;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;
import dev.facet.core.linear.SparseMatrix;
import dev.facet.v1.DataHeader;
import dev.facet.v1.DataPiece;
import dev.facet.v1.MatrixChunk;
import dev.facet.v1.MatrixShape;
import dev.facet.v1.TextChunk;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Puts a dataset together from its pieces. A matrix takes its memory only as its values arrive. */
public final class DataAssembler {
    private static final int MOST_PARTS = 64;

    /** What an array or a string costs beyond its content. */
    private static final int OVERHEAD_BYTES = 48;

    private final LongConsumer expect;
    private final LongConsumer admit;
    private final Map<String, Part> parts = new TreeMap<>();
    private final Map<String, List<String>> texts = new TreeMap<>();
    private @Nullable DataHeader header;

    /** The guard is told of memory before it is taken, and may throw. */
    public DataAssembler(LongConsumer admit) {
        this(total -> {}, admit);
    }

    /** The first guard hears from the header how much the matrices will take in all. */
    public DataAssembler(LongConsumer expect, LongConsumer admit) {
        this.expect = expect;
        this.admit = admit;
    }

    /** The memory that matrices of these shapes take. */
    private static long bytes(List<MatrixShape> shapes) {
        return (long) shapes.stream()
                .mapToDouble(shape -> shape.hasStoredEntries()
                        ? 12.0 * shape.getStoredEntries() + 4.0 * shape.getColumns()
                        : (8.0 * shape.getRows() + OVERHEAD_BYTES) * shape.getColumns())
                .sum();
    }

    public void add(DataPiece piece) {
        if (piece.hasHeader() == (header != null)) {
            throw new BadInputException("The data must begin with its header, and have only one.");
        }
        switch (piece.getPieceCase()) {
            case HEADER -> begin(piece.getHeader());
            case MATRIX ->
                Optional.ofNullable(parts.get(piece.getMatrix().getName()))
                        .orElseThrow(() -> new BadInputException(
                                "The header has no matrix '" + piece.getMatrix().getName() + "'."))
                        .add(piece.getMatrix());
            case TEXTS -> addTexts(piece.getTexts());
            case PIECE_NOT_SET -> throw new BadInputException("A piece of the data is empty.");
        }
    }

    public Dataset finish() {
        if (header == null) {
            throw new BadInputException("The data has no header.");
        }
        Map<String, Matrix> matrices = new TreeMap<>();
        parts.forEach((name, part) -> matrices.put(name, part.finish()));
        return new Dataset(matrices, texts, header.getDefaultsMap());
    }

    /** Refuses what could not be put together again. */
    public static void requireShapes(List<MatrixShape> shapes, int textLists) {
        for (MatrixShape shape : shapes) {
            if (shape.getRows() < 1
                    || shape.getColumns() < 1
                    || shape.getColumns() == Integer.MAX_VALUE
                    || shape.getStoredEntries() < 0) {
                throw new BadInputException("The matrix '" + shape.getName() + "' cannot be " + shape.getRows() + " x "
                        + shape.getColumns() + ".");
            }
        }
        if (shapes.size() + textLists > MOST_PARTS
                || shapes.stream().map(MatrixShape::getName).distinct().count() < shapes.size()) {
            throw new BadInputException("The data may have at most " + MOST_PARTS
                    + " matrices and lists of texts, each with a name of its own.");
        }
    }

    private void begin(DataHeader given) {
        requireShapes(given.getMatricesList(), 0);
        expect.accept(bytes(given.getMatricesList()));
        given.getMatricesList().forEach(shape -> parts.put(shape.getName(), new Part(shape)));
        header = given;
    }

    private void addTexts(TextChunk chunk) {
        admit.accept(2L * chunk.getSerializedSize() + (long) OVERHEAD_BYTES * chunk.getValuesCount());
        texts.computeIfAbsent(chunk.getName(), name -> new ArrayList<>()).addAll(chunk.getValuesList());
        requireShapes(List.of(), texts.size());
    }

    /** A sparse matrix's values are held like one dense column. */
    private final class Part {
        private final MatrixShape shape;
        private final int length;
        private final int arrayCount;
        private final int startTotal;
        private final List<double[]> arrays = new ArrayList<>();
        private IntBuffer starts = IntBuffer.allocate(0);
        private IntBuffer rowIndices = IntBuffer.allocate(0);
        private long valueCount;

        Part(MatrixShape shape) {
            this.shape = shape;
            boolean sparse = shape.hasStoredEntries();
            length = sparse ? shape.getStoredEntries() : shape.getRows();
            arrayCount = sparse ? 1 : shape.getColumns();
            startTotal = sparse ? shape.getColumns() + 1 : 0;
        }

        void add(MatrixChunk chunk) {
            DoubleBuffer values = chunk.getRawValues().isEmpty()
                    ? DoubleBuffer.wrap(IntStream.range(0, chunk.getValuesCount())
                            .mapToDouble(chunk::getValues)
                            .toArray())
                    : raw(chunk.getRawValues(), Double.BYTES, chunk.getValuesCount())
                            .asDoubleBuffer();
            IntBuffer moreStarts =
                    integers(chunk.getRawColumnStarts(), chunk.getColumnStartsCount(), chunk::getColumnStarts);
            IntBuffer moreIndices =
                    integers(chunk.getRawRowIndices(), chunk.getRowIndicesCount(), chunk::getRowIndices);
            if (values.remaining() > (long) length * arrayCount - valueCount
                    || moreStarts.remaining() > startTotal - starts.position()
                    || moreIndices.remaining() > shape.getStoredEntries() - rowIndices.position()) {
                throw new BadInputException(
                        "The matrix '" + shape.getName() + "' has more entries than its header says.");
            }
            if (starts.capacity() < startTotal) {
                admit.accept(bytes(List.of(shape)));
                starts = IntBuffer.allocate(startTotal);
                rowIndices = IntBuffer.allocate(length);
                arrays.add(new double[length]);
            }
            addValues(values);
            starts.put(moreStarts);
            rowIndices.put(moreIndices);
        }

        Matrix finish() {
            if (valueCount < (long) length * arrayCount
                    || starts.position() < startTotal
                    || rowIndices.position() < shape.getStoredEntries()) {
                throw new BadInputException(
                        "The matrix '" + shape.getName() + "' has fewer entries than its header says.");
            }
            return shape.hasStoredEntries()
                    ? SparseMatrix.ofColumns(shape.getRows(), starts.array(), rowIndices.array(), arrays.get(0))
                    : DenseMatrix.ofColumns(arrays.toArray(double[][]::new));
        }

        private void addValues(DoubleBuffer values) {
            while (values.hasRemaining()) {
                if (valueCount == (long) length * arrays.size()) {
                    admit.accept(8L * length + OVERHEAD_BYTES);
                    arrays.add(new double[length]);
                }
                int row = (int) (valueCount % length);
                int count = Math.min(length - row, values.remaining());
                values.get(arrays.get(arrays.size() - 1), row, count);
                valueCount += count;
            }
        }

        private IntBuffer integers(ByteString raw, int count, IntUnaryOperator listed) {
            return raw.isEmpty()
                    ? IntBuffer.wrap(IntStream.range(0, count).map(listed).toArray())
                    : raw(raw, Integer.BYTES, count).asIntBuffer();
        }

        private ByteBuffer raw(ByteString memory, int width, int listedToo) {
            if (memory.size() % width != 0 || listedToo > 0) {
                throw new BadInputException("A chunk of '" + shape.getName() + "' must hold whole numbers of " + width
                        + " bytes, and not both raw and listed ones.");
            }
            return memory.asReadOnlyByteBuffer().order(ByteOrder.LITTLE_ENDIAN);
        }
    }
}
