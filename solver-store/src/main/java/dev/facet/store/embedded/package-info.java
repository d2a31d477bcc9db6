/** The PostgreSQL that a server starts in its home folder when it is given no other. */
@NullMarked
package dev.facet.store.embedded;

import org.jspecify.annotations.NullMarked;
