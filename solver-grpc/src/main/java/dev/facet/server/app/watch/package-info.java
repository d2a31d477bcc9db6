/** Passing stored traces on to watchers. */
@NullMarked
package dev.facet.server.app.watch;

import org.jspecify.annotations.NullMarked;
