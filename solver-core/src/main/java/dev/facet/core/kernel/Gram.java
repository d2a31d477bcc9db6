package dev.facet.core.kernel;

/** Products of dense columns with each other, in blocks that stay in the cache. */
public final class Gram {
    /** Four columns of this depth fill half of a first-level cache. */
    static final int DEPTH = 512;

    /** Two blocks of this many columns fill half of a second-level cache. */
    static final int BLOCK = 64;

    private Gram() {}

    /** Supplies the columns piece by piece, so that weighted or centred ones are never held whole. */
    @FunctionalInterface
    public interface Source {
        /** Writes {@code count} entries of a column, from row {@code from} on, to the start of {@code out}. */
        void copy(int column, int from, int count, double[] out);
    }

    /**
     * Fills a symmetric matrix with the products of the columns. The leading {@code known} rows and columns are there
     * already, and the rest must be zero.
     */
    public static void complete(Kernels kernels, Source source, int rows, int known, double[][] gram) {
        int size = gram.length;
        int first = known - known % Lanes.TILE;
        int blocks = Kernels.ceilingDivide(size, BLOCK);
        int newBlocks = Kernels.ceilingDivide(size - first, BLOCK);
        double[][] packed = new double[size + Lanes.TILE][Math.min(rows, DEPTH)];
        for (int start = 0; start < rows && known < size; start += DEPTH) {
            kernels.checkpoint();
            int from = start;
            int depth = Math.min(DEPTH, rows - start);
            kernels.forRanges(size, 4L * size * depth, (low, high) -> {
                for (int column = low; column < high; column++) {
                    source.copy(column, from, depth, packed[column]);
                }
            });
            kernels.forEach(
                    newBlocks * blocks,
                    (long) (size - first) * size * depth / 8,
                    task -> addBlock(
                            kernels.lanes(),
                            packed,
                            depth,
                            first + task / blocks * BLOCK,
                            task % blocks * BLOCK,
                            known,
                            gram));
        }
        mirror(kernels, gram, known);
    }

    /** The rows and columns at these places, in the leading corner of a square of zeros of the given size. */
    public static double[][] select(Kernels kernels, double[][] matrix, int[] places, int size) {
        double[][] selected = new double[size][];
        kernels.forRanges(size, 8L * size * size, (from, to) -> {
            for (int row = from; row < to; row++) {
                double[] entries = new double[size];
                double[] source = row < places.length ? matrix[places[row]] : entries;
                for (int column = 0; row < places.length && column < places.length; column++) {
                    entries[column] = source[places[column]];
                }
                selected[row] = entries;
            }
        });
        return selected;
    }

    /** Copies the lower triangle's rows from {@code known} on into the upper one. */
    public static void mirror(Kernels kernels, double[][] matrix, int known) {
        int size = matrix.length;
        kernels.forRanges(size, (long) size * (size - known), (low, high) -> {
            for (int start = Math.max(known, low); start < size; start += BLOCK) {
                for (int row = low; row < high; row++) {
                    for (int column = Math.max(start, row + 1); column < Math.min(size, start + BLOCK); column++) {
                        matrix[row][column] = matrix[column][row];
                    }
                }
            }
        });
    }

    private static void addBlock(
            Lanes lanes, double[][] packed, int depth, int top, int left, int known, double[][] gram) {
        double[] sums = new double[Lanes.TILE_SCRATCH];
        for (int row = top; row < Math.min(gram.length, top + BLOCK); row += Lanes.TILE) {
            for (int column = left; column < left + BLOCK && column <= row; column += Lanes.TILE) {
                lanes.tile(packed, row, packed, column, 0, depth, sums);
                addTile(sums, row, column, known, gram);
            }
        }
    }

    private static void addTile(double[] sums, int top, int left, int known, double[][] gram) {
        for (int row = Math.max(top, known); row < Math.min(gram.length, top + Lanes.TILE); row++) {
            for (int column = left; column < left + Lanes.TILE && column <= row; column++) {
                gram[row][column] += sums[Lanes.TILE * (row - top) + column - left];
            }
        }
    }
}
