/** Internal: the search among cliques. */
@NullMarked
package dev.facet.core.graph;

import org.jspecify.annotations.NullMarked;
