/** The application services, which gRPC and HTTP both call. */
@NullMarked
package dev.facet.server.app;

import org.jspecify.annotations.NullMarked;
