/** The JSON and server-sent-events transport. */
@NullMarked
package dev.facet.server.http;

import org.jspecify.annotations.NullMarked;
