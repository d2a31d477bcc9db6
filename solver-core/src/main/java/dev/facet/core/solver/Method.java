package dev.facet.core.solver;

/** A way to step, bound to one {@link State}. */
public interface Method {
    /** Takes one step. Returns false where it finds none that descends. */
    boolean step();

    /** The number of steps without a better value or gap that count as a stall. */
    default int patience() {
        return 2000;
    }

    /** A method with another patience. */
    static Method patient(int patience, Method steps) {
        return new Method() {
            @Override
            public boolean step() {
                return steps.step();
            }

            @Override
            public int patience() {
                return patience;
            }
        };
    }
}
