/** Plain Monte Carlo as a method. */
@NullMarked
package dev.longshot.pipeline.internal.direct;

import org.jspecify.annotations.NullMarked;
