/** Checking stored runs: verifying, repeating and comparing them. */
@NullMarked
package dev.facet.server.app.audit;

import org.jspecify.annotations.NullMarked;
