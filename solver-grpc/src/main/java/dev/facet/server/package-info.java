/** The server's start and stop, and its home folder. */
@NullMarked
package dev.facet.server;

import org.jspecify.annotations.NullMarked;
