/** Internal: Newton steps on a face of a set, by factorising or by conjugate gradients. */
@NullMarked
package dev.facet.core.newton;

import org.jspecify.annotations.NullMarked;
