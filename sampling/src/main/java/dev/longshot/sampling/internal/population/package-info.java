/** The bookkeeping of a splitter's particles: when they are selected, who descends from whom, and what they weigh. */
@NullMarked
package dev.longshot.sampling.internal.population;

import org.jspecify.annotations.NullMarked;
