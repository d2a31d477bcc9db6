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

/** Puts a dataset together from its pieces. A dense matrix takes its memory only as its values arrive. */
public final class DataAssembler {
    private static final int MOST_PARTS = 64;

    /** What an array or a string costs beyond its content. */
    private static final int OVERHEAD_BYTES = 48;

    private final LongConsumer admit;
    private final Map<String, Part> parts = new TreeMap<>();
    private final Map<String, List<String>> texts = new TreeMap<>();
    private @Nullable DataHeader header;

    /** The guard is told of memory before it is taken, and may throw. */
    public DataAssembler(LongConsumer admit) {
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
        admit.accept(bytes(given.getMatricesList()));
        given.getMatricesList().forEach(shape -> parts.put(shape.getName(), new Part(shape)));
        header = given;
    }

    private void addTexts(TextChunk chunk) {
        admit.accept(2L * chunk.getSerializedSize() + (long) OVERHEAD_BYTES * chunk.getValuesCount());
        texts.computeIfAbsent(chunk.getName(), name -> new ArrayList<>()).addAll(chunk.getValuesList());
        requireShapes(List.of(), texts.size());
    }

    /** A sparse matrix's values are held like one dense column. */
    private static final class Part {
        private final MatrixShape shape;
        private final int length;
        private final double[][] arrays;
        private final int[] starts;
        private final int[] rowIndices;
        private long valueCount;
        private int startCount;
        private int indexCount;

        Part(MatrixShape shape) {
            this.shape = shape;
            boolean sparse = shape.hasStoredEntries();
            length = sparse ? shape.getStoredEntries() : shape.getRows();
            arrays = sparse ? new double[][] {new double[length]} : new double[shape.getColumns()][];
            starts = new int[sparse ? shape.getColumns() + 1 : 0];
            rowIndices = new int[shape.getStoredEntries()];
        }

        void add(MatrixChunk chunk) {
            if (chunk.getValuesCount() > (long) length * arrays.length - valueCount
                    || chunk.getColumnStartsCount() > starts.length - startCount
                    || chunk.getRowIndicesCount() > rowIndices.length - indexCount) {
                throw new BadInputException(
                        "The matrix '" + shape.getName() + "' has more entries than its header says.");
            }
            for (int taken = 0; taken < chunk.getValuesCount(); ) {
                int array = (int) (valueCount / length);
                arrays[array] = arrays[array] == null ? new double[length] : arrays[array];
                for (int row = (int) (valueCount % length);
                        row < length && taken < chunk.getValuesCount();
                        row++, valueCount++) {
                    arrays[array][row] = chunk.getValues(taken++);
                }
            }
            chunk.getColumnStartsList().forEach(start -> starts[startCount++] = start);
            for (int entry = 0; entry < chunk.getRowIndicesCount(); entry++) {
                rowIndices[indexCount++] = chunk.getRowIndices(entry);
            }
        }

        Matrix finish() {
            if (valueCount < (long) length * arrays.length
                    || startCount < starts.length
                    || indexCount < rowIndices.length) {
                throw new BadInputException(
                        "The matrix '" + shape.getName() + "' has fewer entries than its header says.");
            }
            return shape.hasStoredEntries()
                    ? SparseMatrix.ofColumns(shape.getRows(), starts, rowIndices, arrays[0])
                    : DenseMatrix.ofColumns(arrays);
        }
    }
}
