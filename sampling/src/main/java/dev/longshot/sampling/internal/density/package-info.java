/** The plan of a whole density by instantons or Hybrid Monte Carlo: its bins, its comparisons, and the check of the time step. */
@NullMarked
package dev.longshot.sampling.internal.density;

import org.jspecify.annotations.NullMarked;
