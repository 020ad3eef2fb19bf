/** The automatic choice of a method, and the methods on draws, which share its plan. */
@NullMarked
package dev.longshot.pipeline.internal.choice;

import org.jspecify.annotations.NullMarked;
