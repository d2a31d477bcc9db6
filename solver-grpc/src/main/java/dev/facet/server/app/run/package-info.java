/** Runs as clients see them: submitted, listed, cancelled, transferred, or solved with a client's own objective. */
@NullMarked
package dev.facet.server.app.run;

import org.jspecify.annotations.NullMarked;
