package dev.facet.core;

import java.util.Optional;

/**
 * A finished part of a run, as its trace holds it.
 *
 * @param weights empty unless the trace kept them all
 */
@Internal
public record StoredStage(Stage stage, double objective, int support, Optional<SparseVector> weights) {}
