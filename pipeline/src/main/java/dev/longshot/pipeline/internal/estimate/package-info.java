/** The seam that a method implements, {@link dev.longshot.pipeline.internal.estimate.Method}, and the results that methods share. */
@NullMarked
package dev.longshot.pipeline.internal.estimate;

import org.jspecify.annotations.NullMarked;
