/** The commands on stored runs and instances: showing, listing, checking, predicting, exporting and deleting. */
@NullMarked
package dev.facet.cli.history;

import org.jspecify.annotations.NullMarked;
