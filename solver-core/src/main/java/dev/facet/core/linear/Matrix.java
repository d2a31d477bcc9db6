package dev.facet.core.linear;

/** Dense or sparse numbers, stored by column. Facet never changes a matrix that it is given. */
public sealed interface Matrix permits DenseMatrix, SparseMatrix {
    /** Receives the stored entries of a matrix. */
    @FunctionalInterface
    interface Visitor {
        void visit(int row, int column, double value);
    }

    int rows();

    int columns();

    double get(int row, int column);

    /** The number of stored entries. */
    long entries();

    /** The memory that the entries take. */
    long bytes();

    /** A column with its zeros. It may be the matrix's own array: do not change it. */
    double[] column(int column);

    /** Visits the stored entries, column by column. */
    void forEach(Visitor visitor);

    /** These columns, in this order. */
    Matrix select(int... columns);

    Matrix transposed();

    DenseMatrix toDense();
}
