package dev.facet.formats.text;

import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;
import dev.facet.core.linear.SparseMatrix;
import dev.facet.formats.source.Lines;
import dev.facet.formats.source.Source;
import dev.facet.formats.table.MatrixTable;
import dev.facet.formats.table.Table;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Matrix Market files: coordinate or array; real, integer or pattern; general, symmetric or skew-symmetric. */
public final class MatrixMarket {
    private static final Pattern BANNER = Pattern.compile("(?i)\\s*%+\\s*MatrixMarket\\s.*");

    private final Source source;
    private final Lines lines;
    private final boolean pattern;

    /** The factor between an entry and its mirror image; 0 where there is none. */
    private final int mirror;

    private MatrixMarket(Source source, Lines lines, boolean pattern, int mirror) {
        this.source = source;
        this.lines = lines;
        this.pattern = pattern;
        this.mirror = mirror;
    }

    public static boolean recognises(List<String> sample) {
        return sample.stream().filter(line -> !line.isBlank()).limit(1).anyMatch(BANNER.asMatchPredicate());
    }

    public static Table read(Source source, Lines lines) throws IOException {
        String banner = String.join(" ", lines.nextWords("").orElseThrow()).toLowerCase(Locale.ROOT);
        if (banner.contains("complex") || banner.contains("hermitian")) {
            throw lines.refusal(
                    "the matrix holds complex numbers, and Facet works with real ones. Save its real part.");
        }
        Matcher kind = Pattern.compile(
                        ".*matrixmarket matrix (coordinate|array) (real|double|integer|pattern) (general|symmetric|skew-symmetric)")
                .matcher(banner);
        if (!kind.matches() || banner.contains("array pattern")) {
            throw lines.refusal("the banner must be like '%%MatrixMarket matrix coordinate real general'.");
        }
        int mirror = kind.group(3).equals("general") ? 0 : kind.group(3).equals("symmetric") ? 1 : -1;
        return new MatrixTable(
                source,
                new MatrixMarket(source, lines, kind.group(2).equals("pattern"), mirror)
                        .matrix(kind.group(1).equals("coordinate")));
    }

    private Matrix matrix(boolean sparse) throws IOException {
        String[] size = next(sparse ? 3 : 2, "the size line");
        int rows = (int) lines.whole(size[0], 1, Integer.MAX_VALUE);
        int columns = (int) lines.whole(size[1], 1, Integer.MAX_VALUE);
        if (mirror != 0 && rows != columns) {
            throw lines.refusal("a symmetric matrix must be square, not " + rows + " x " + columns + ".");
        }
        Matrix matrix =
                sparse ? coordinates(rows, columns, lines.whole(size[2], 0, Long.MAX_VALUE)) : array(rows, columns);
        if (lines.nextWords("%").isPresent()) {
            throw lines.refusal("there are more entries than the size line claims. Correct it.");
        }
        return matrix;
    }

    private Matrix coordinates(int rows, int columns, long entries) throws IOException {
        source.requireRoom(entries + " entries", 3.0 * entries, 40.0 * entries);
        source.requirePlausible(rows + " x " + columns, Math.max(rows, columns), entries);
        SparseMatrix.Builder builder = new SparseMatrix.Builder();
        long added = 0;
        for (long entry = 0; entry < entries; entry++) {
            String[] words = next(pattern ? 2 : 3, "an entry");
            int row = (int) lines.whole(words[0], 1, rows) - 1;
            int column = (int) lines.whole(words[1], 1, columns) - 1;
            double value = pattern ? 1 : lines.number(words[2]);
            builder.add(row, column, value);
            added++;
            if (mirror != 0 && row != column) {
                builder.add(column, row, mirror * value);
                added++;
            }
        }
        SparseMatrix matrix = builder.build(rows, columns);
        if (mirror != 0 && matrix.entries() < added) {
            throw source.refusal(
                    "an entry is given twice, or in both triangles of a symmetric matrix. Give each once, or call the matrix general.");
        }
        return matrix;
    }

    private Matrix array(int rows, int columns) throws IOException {
        source.requireRoom(
                rows + " x " + columns + " entries",
                (mirror == 0 ? 1.0 : 0.5) * rows * columns,
                (8.0 * rows + 24) * columns);
        double[][] matrix = new double[columns][rows];
        for (int column = 0; column < columns; column++) {
            for (int row = mirror == 0 ? 0 : mirror > 0 ? column : column + 1; row < rows; row++) {
                matrix[column][row] = lines.number(next(1, "an entry")[0]);
                if (mirror != 0) {
                    matrix[row][column] = mirror * matrix[column][row];
                }
            }
        }
        return DenseMatrix.ofColumns(matrix);
    }

    private String[] next(int count, String what) throws IOException {
        String[] words = lines.nextWords("%")
                .orElseThrow(() -> lines.refusal("the file ends where " + what + " is due. It may be cut short."));
        if (words.length != count) {
            throw lines.refusal(
                    what + " needs " + count + " numbers, and this line has " + words.length + ". Correct it.");
        }
        return words;
    }
}
