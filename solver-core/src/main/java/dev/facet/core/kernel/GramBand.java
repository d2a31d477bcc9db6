package dev.facet.core.kernel;

import static dev.facet.core.kernel.Lanes.PANEL;
import static dev.facet.core.kernel.Lanes.STRIP;
import static dev.facet.core.kernel.Lanes.TILE;

/** Some rows of a Gram matrix's lower triangle, formed on one thread. */
final class GramBand {
    /** The rows of data that are packed at a time. */
    private static final int DEPTH = 512;

    /** So many panels stay in a second-level cache while the band's own pass by. */
    private static final int BLOCK = 4;

    /** Up to so many columns, packing them into panels costs more than it saves. */
    private static final int NARROW = 64;

    private final Kernels kernels;
    private final Gram.Source source;
    private final int top;
    private final int bottom;
    private final double[][] lower;
    private final double[] sums = new double[Math.max(STRIP * PANEL, Lanes.TILE_SCRATCH)];
    private final double[][] pieces = new double[4][DEPTH];

    GramBand(Kernels kernels, Gram.Source source, int top, int bottom, double[][] lower) {
        this.kernels = kernels;
        this.source = source;
        this.top = top;
        this.bottom = bottom;
        this.lower = lower;
    }

    /** Adds the products over these rows of data. */
    void add(int from, int to) {
        if (lower.length <= NARROW) {
            addByTiles(from, to);
        } else {
            addByPanels(from, to);
        }
    }

    private void addByTiles(int from, int to) {
        double[][] columns = new double[bottom + TILE][Math.min(DEPTH, to - from)];
        for (int start = from; start < to; start += DEPTH) {
            kernels.checkpoint();
            int depth = Math.min(DEPTH, to - start);
            for (int column = 0; column < bottom; column++) {
                source.copy(column, start, depth, columns[column]);
            }
            for (int row = top - top % TILE; row < bottom; row += TILE) {
                for (int column = 0; column <= row; column += TILE) {
                    kernels.lanes().tile(columns, row, columns, column, 0, depth, sums);
                    addSums(row, column, TILE, TILE);
                }
            }
        }
    }

    private void addByPanels(int from, int to) {
        int own = top / PANEL;
        double[][] panels = new double[top < bottom ? Kernels.ceilingDivide(bottom, PANEL) : 0][];
        for (int panel = 0; panel < panels.length; panel++) {
            // Those before the band's own are needed only once, and take turns in one block.
            panels[panel] = panel >= BLOCK && panel < own
                    ? panels[panel % BLOCK]
                    : new double[PANEL * Math.min(DEPTH, to - from)];
        }
        for (int start = from; start < to; start += DEPTH) {
            int depth = Math.min(DEPTH, to - start);
            for (int panel = own; panel < panels.length; panel++) {
                pack(panel * PANEL, start, depth, panels[panel]);
            }
            for (int block = 0; block < panels.length; block += BLOCK) {
                kernels.checkpoint();
                for (int panel = block; panel < Math.min(own, block + BLOCK); panel++) {
                    pack(panel * PANEL, start, depth, panels[panel]);
                }
                addBlock(panels, block, depth);
            }
        }
    }

    /** Beyond the band's last column, a panel holds numbers whose products nobody reads. */
    private void pack(int left, int from, int depth, double[] panel) {
        for (int offset = 0; offset < PANEL && left + offset < bottom; offset += pieces.length) {
            for (int piece = 0; piece < pieces.length && left + offset + piece < bottom; piece++) {
                source.copy(left + offset + piece, from, depth, pieces[piece]);
            }
            interleave(depth, panel, offset);
        }
    }

    private void interleave(int depth, double[] panel, int offset) {
        double[] a = pieces[0], b = pieces[1], c = pieces[2], d = pieces[3];
        for (int row = 0; row < depth; row++) {
            panel[PANEL * row + offset] = a[row];
            panel[PANEL * row + offset + 1] = b[row];
            panel[PANEL * row + offset + 2] = c[row];
            panel[PANEL * row + offset + 3] = d[row];
        }
    }

    private void addBlock(double[][] panels, int block, int depth) {
        for (int row = Math.max(top - top % STRIP, block * PANEL); row < bottom; row += STRIP) {
            for (int panel = block; panel < block + BLOCK && panel * PANEL <= row; panel++) {
                kernels.lanes().strip(panels[row / PANEL], row % PANEL, panels[panel], depth, sums);
                addSums(row, panel * PANEL, STRIP, PANEL);
            }
        }
    }

    private void addSums(int first, int left, int height, int width) {
        for (int row = Math.max(first, top); row < Math.min(bottom, first + height); row++) {
            double[] entries = lower[row];
            for (int place = 0; place < Math.min(width, row + 1 - left); place++) {
                entries[left + place] += sums[width * (row - first) + place];
            }
        }
    }
}
