/** Executions of suites, and their reports. */
@NullMarked
package dev.facet.server.app.benchmark;

import org.jspecify.annotations.NullMarked;
