/** {@code facet bench}: suites' files, their executions and their reports. */
@NullMarked
package dev.facet.cli.bench;

import org.jspecify.annotations.NullMarked;
