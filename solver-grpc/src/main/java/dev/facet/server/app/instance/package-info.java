/** Instances: their upload and listing, and their data within the server's memory budget. */
@NullMarked
package dev.facet.server.app.instance;

import org.jspecify.annotations.NullMarked;
