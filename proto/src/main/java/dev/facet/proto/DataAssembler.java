package dev.facet.proto;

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
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.LongConsumer;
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
        private int[] starts = {};
        private int[] rowIndices = {};
        private long valueCount;
        private int startCount;
        private int indexCount;

        Part(MatrixShape shape) {
            this.shape = shape;
            boolean sparse = shape.hasStoredEntries();
            length = sparse ? shape.getStoredEntries() : shape.getRows();
            arrayCount = sparse ? 1 : shape.getColumns();
            startTotal = sparse ? shape.getColumns() + 1 : 0;
        }

        void add(MatrixChunk chunk) {
            if (chunk.getValuesCount() > (long) length * arrayCount - valueCount
                    || chunk.getColumnStartsCount() > startTotal - startCount
                    || chunk.getRowIndicesCount() > shape.getStoredEntries() - indexCount) {
                throw new BadInputException(
                        "The matrix '" + shape.getName() + "' has more entries than its header says.");
            }
            if (starts.length < startTotal) {
                admit.accept(bytes(List.of(shape)));
                starts = new int[startTotal];
                rowIndices = new int[length];
                arrays.add(new double[length]);
            }
            addValues(chunk);
            chunk.getColumnStartsList().forEach(start -> starts[startCount++] = start);
            for (int entry = 0; entry < chunk.getRowIndicesCount(); entry++) {
                rowIndices[indexCount++] = chunk.getRowIndices(entry);
            }
        }

        Matrix finish() {
            if (valueCount < (long) length * arrayCount
                    || startCount < startTotal
                    || indexCount < shape.getStoredEntries()) {
                throw new BadInputException(
                        "The matrix '" + shape.getName() + "' has fewer entries than its header says.");
            }
            return shape.hasStoredEntries()
                    ? SparseMatrix.ofColumns(shape.getRows(), starts, rowIndices, arrays.get(0))
                    : DenseMatrix.ofColumns(arrays.toArray(double[][]::new));
        }

        private void addValues(MatrixChunk chunk) {
            for (int taken = 0; taken < chunk.getValuesCount(); ) {
                if (valueCount == (long) length * arrays.size()) {
                    admit.accept(8L * length + OVERHEAD_BYTES);
                    arrays.add(new double[length]);
                }
                double[] array = arrays.get(arrays.size() - 1);
                for (int row = (int) (valueCount % length);
                        row < length && taken < chunk.getValuesCount();
                        row++, valueCount++) {
                    array[row] = chunk.getValues(taken++);
                }
            }
        }
    }
}
