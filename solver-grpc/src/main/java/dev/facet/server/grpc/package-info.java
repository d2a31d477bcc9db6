/** The gRPC transport. */
@NullMarked
package dev.facet.server.grpc;

import org.jspecify.annotations.NullMarked;
