package dev.facet.core.operator;

/** An operator that knows how much its products can cancel. */
public interface BoundedOperator extends Operator {
    /** For each entry of the product, a bound on the sum of its terms' magnitudes. */
    double[] magnitudes(double[] vector);
}
