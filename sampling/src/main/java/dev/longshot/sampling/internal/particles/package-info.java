/**
 * One population of particles that tunes itself, for a budget of a few thousand runs. A few dozen plain runs give a {@code Forecast} of the
 * event's outcome. An {@code Importance} turns it into each particle's share of the population, and {@code ParticleSystem} moves, splits and
 * drops them. A particle that expects r offspring gives each 1/r of its weight, so the estimate is unbiased however r is chosen from the past.
 */
@NullMarked
package dev.longshot.sampling.internal.particles;

import org.jspecify.annotations.NullMarked;
