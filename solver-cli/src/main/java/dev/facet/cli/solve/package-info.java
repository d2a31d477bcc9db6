/** {@code facet solve}: from flags and a file to a run, on a server or in this process. */
@NullMarked
package dev.facet.cli.solve;

import org.jspecify.annotations.NullMarked;
