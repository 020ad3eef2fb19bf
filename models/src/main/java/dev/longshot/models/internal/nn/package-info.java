/**
 * Neural networks: layers, their parameters and Adam. This is not API, and may change.
 *
 * <p>A network is described once, and a {@code Device} runs it. Longshot's own is written on an engine's kernels, forward and backward,
 * because Deeplearning4j's graphs are over an order of
 * magnitude slower at these shapes.
 */
@NullMarked
package dev.longshot.models.internal.nn;

import org.jspecify.annotations.NullMarked;
