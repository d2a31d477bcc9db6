/** Reaching a server: the flags that name one, the local one, uploads, and following a run. */
@NullMarked
package dev.facet.cli.client;

import org.jspecify.annotations.NullMarked;
