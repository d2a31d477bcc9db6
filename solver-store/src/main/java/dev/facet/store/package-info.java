/** PostgreSQL: the stores, and the embedded server. */
@NullMarked
package dev.facet.store;

import org.jspecify.annotations.NullMarked;
