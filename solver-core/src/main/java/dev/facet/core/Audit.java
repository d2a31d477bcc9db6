package dev.facet.core;

/**
 * A result checked against the data by plain code that shares no kernel and no cache with the solver.
 *
 * @param verified whether the point is feasible, and the objective, the gap and the status are as the result claims
 * @param message what was found, in words
 * @param infeasibility the largest violation of a constraint, relative to the budget
 * @param objective the recomputed objective
 * @param gap the recomputed gap
 */
public record Audit(boolean verified, String message, double infeasibility, double objective, double gap) {}
