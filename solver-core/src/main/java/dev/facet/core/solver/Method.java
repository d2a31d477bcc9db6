package dev.facet.core.solver;

/** A way to step, bound to one {@link Position}. */
public interface Method {
    /** Takes one step. Returns false where it finds none that descends. */
    boolean step();

    /** Whether its steps go to the minimum of a quadratic model, so that one that gains next to nothing marks the end. */
    default boolean isNewton() {
        return false;
    }

    /** The number of steps without a better value or gap that count as a stall. */
    default int patience() {
        return isNewton() ? 20 : 2000;
    }

    static Method newton(Method steps) {
        return new Method() {
            @Override
            public boolean step() {
                return steps.step();
            }

            @Override
            public boolean isNewton() {
                return true;
            }
        };
    }
}
