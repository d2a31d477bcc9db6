/** Internal: the codec between facet.v1 messages and the core's types. */
@NullMarked
package dev.facet.proto;

import org.jspecify.annotations.NullMarked;
