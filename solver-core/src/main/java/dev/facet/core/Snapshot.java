package dev.facet.core;

/**
 * One line of a trace. Everything but {@code seconds} is the same, bit for bit, whenever the run is repeated.
 *
 * @param iteration counts from 0, the starting point
 * @param objective the value at this point
 * @param gap the certificate at this point
 * @param seconds wall time since the solve began
 * @param step the kind of step that led here, such as {@code start}, {@code frank-wolfe}, {@code away}, {@code newton}
 * @param stepLength the multiple of its direction that the step took
 * @param support the number of non-zero variables
 * @param activeSet the number of variables that the method estimates to be zero at the solution; 0 if it has none
 * @param epsilon the parameter of that estimate; 0 if the method has none
 */
public record Snapshot(
        long iteration,
        double objective,
        double gap,
        double seconds,
        String step,
        double stepLength,
        int support,
        int activeSet,
        double epsilon) {}
