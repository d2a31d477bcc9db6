package dev.facet.core.precise;

import dev.facet.core.kernel.Draws;
import dev.facet.core.kernel.Vectors;
import dev.facet.core.linear.DenseMatrix;
import dev.facet.core.linear.Matrix;
import dev.facet.core.linear.SparseMatrix;
import java.math.BigDecimal;
import java.util.Arrays;

/** A small seeded table in its own units: scales up to 1e12 apart, offsets, constant and duplicate columns, dense or sparse. */
final class AwkwardTable {
    final Draws draws;
    final int rows;
    final double[][] columns;

    /** Some columns' parts, each of about unit size, and noise. */
    final double[] signal;

    AwkwardTable(long seed) {
        draws = new Draws(seed, 0);
        rows = 8 + draws.below(24);
        columns = new double[2 + draws.below(4)][];
        signal = draws.normals(rows);
        double least = Math.pow(10, -draws.below(7));
        int range = draws.below(4) == 0 ? 3 : 13;
        for (int column = 0; column < columns.length; column++) {
            double scale = least * Math.pow(10, draws.below(range));
            double[] plain = draws.below(3) == 0 ? Vectors.of(rows, row -> draws.below(2)) : draws.normals(rows);
            double offset = draws.below(3) == 0 ? Math.pow(10, draws.below(7)) : 0;
            double effect = draws.below(3) * draws.normal();
            int kind = draws.below(8);
            columns[column] = kind == 0
                    ? Vectors.filled(rows, 0.7 * scale)
                    : kind == 1 && column > 0
                            ? columns[draws.below(column)]
                            : Vectors.of(rows, row -> scale * (plain[row] + offset));
            Arrays.setAll(signal, row -> signal[row] + effect * plain[row]);
        }
    }

    Matrix matrix() {
        return stored(DenseMatrix.ofColumns(columns));
    }

    Matrix stored(DenseMatrix dense) {
        return draws.below(2) == 0 ? dense : SparseMatrix.of(dense);
    }

    /** The signal, now and then on top of a column, as one timestamp is on another, or in that column's units. */
    double[] target() {
        double[] base = columns[draws.below(columns.length)];
        double along = draws.below(3) == 0 ? 1 : 0;
        double size = draws.below(3) == 0 ? Math.abs(base[0] - base[1]) * draws.below(3) : 1;
        return Vectors.of(rows, row -> along * base[row] + size * signal[row]);
    }

    double[] labels() {
        double mean = Vectors.sum(signal) / rows;
        return Vectors.of(rows, row -> signal[row] > mean ? 1 : -1);
    }

    BigDecimal[] row(int row) {
        return PreciseProblem.exact(Vectors.of(columns.length, column -> columns[column][row]));
    }
}
