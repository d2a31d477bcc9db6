/** Internal: outcomes by unit and period, for synthetic controls. */
@NullMarked
package dev.facet.core.panel;

import org.jspecify.annotations.NullMarked;
