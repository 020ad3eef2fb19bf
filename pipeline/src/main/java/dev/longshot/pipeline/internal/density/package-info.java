/** Instantons and Hybrid Monte Carlo as methods: their keys and their report. */
@NullMarked
package dev.longshot.pipeline.internal.density;

import org.jspecify.annotations.NullMarked;
