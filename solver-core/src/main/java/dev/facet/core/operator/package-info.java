/** Internal: products with stored and implicit matrices. */
@NullMarked
package dev.facet.core.operator;

import org.jspecify.annotations.NullMarked;
