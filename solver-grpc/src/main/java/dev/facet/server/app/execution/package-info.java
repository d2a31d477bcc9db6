/** Solving on this server: the queue, turns at the cores, attempts and their metrics. */
@NullMarked
package dev.facet.server.app.execution;

import org.jspecify.annotations.NullMarked;
