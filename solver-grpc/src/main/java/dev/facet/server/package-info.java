/** The server's settings, start and stop. */
@NullMarked
package dev.facet.server;

import org.jspecify.annotations.NullMarked;
