/** One class for each command. */
@NullMarked
package dev.longshot.pipeline.internal.cli;

import org.jspecify.annotations.NullMarked;
