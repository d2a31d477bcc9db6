/** Dense and sparse matrices. */
@NullMarked
package dev.facet.core.linear;

import org.jspecify.annotations.NullMarked;
