/**
 * What the application services share: access, limits, faults and streams, and the catalogue. The services, which gRPC and
 * HTTP both call, are in the packages below.
 */
@NullMarked
package dev.facet.server.app;

import org.jspecify.annotations.NullMarked;
