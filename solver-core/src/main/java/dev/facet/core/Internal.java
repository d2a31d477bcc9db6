package dev.facet.core;

import java.lang.annotation.Documented;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;

/** Public only so that Facet's own packages can reach it. It may change in any release. */
@Documented
@Retention(RetentionPolicy.CLASS)
public @interface Internal {}
