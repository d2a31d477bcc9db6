/** Internal: functions that keep their products up to date. */
@NullMarked
package dev.facet.core.objective;

import org.jspecify.annotations.NullMarked;
