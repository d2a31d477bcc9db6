/** What an operator can set. */
@NullMarked
package dev.facet.server.settings;

import org.jspecify.annotations.NullMarked;
