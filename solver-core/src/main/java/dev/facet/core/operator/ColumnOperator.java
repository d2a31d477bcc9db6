package dev.facet.core.operator;

/** An operator whose columns can be had. */
public interface ColumnOperator extends Operator {
    StoredOperator select(int[] columns);
}
