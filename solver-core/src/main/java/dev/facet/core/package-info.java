/** The library's entry point, {@link dev.facet.core.Facet}, with its options and results. */
@NullMarked
package dev.facet.core;

import org.jspecify.annotations.NullMarked;
