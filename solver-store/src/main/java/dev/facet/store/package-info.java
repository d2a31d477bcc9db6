/** Instances, runs, traces and benchmarks in PostgreSQL, and the signals between servers. */
@NullMarked
package dev.facet.store;

import org.jspecify.annotations.NullMarked;
