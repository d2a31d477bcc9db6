/** The {@code facet} command: its parser, and the commands that are about the program itself. */
@NullMarked
package dev.facet.cli;

import org.jspecify.annotations.NullMarked;
