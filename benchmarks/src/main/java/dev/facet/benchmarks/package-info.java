/** JMH benchmarks, and the Java side of the comparison with peers. */
@NullMarked
package dev.facet.benchmarks;

import org.jspecify.annotations.NullMarked;
