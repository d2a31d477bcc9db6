package dev.facet.core.operator;

/** A linear map, stored or implicit, bound to the kernels of one solve. */
public interface Operator {
    int rows();

    int columns();

    /** Sets {@code out} to this times the vector. Where columns are stored, zeros in the vector cost nothing. */
    void multiply(double[] vector, double[] out);

    void multiplyTransposed(double[] vector, double[] out);
}
