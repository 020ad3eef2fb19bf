/** Reads what every method shares: the system, the event, the seed and the budget. */
@NullMarked
package dev.longshot.pipeline.internal.config;

import org.jspecify.annotations.NullMarked;
