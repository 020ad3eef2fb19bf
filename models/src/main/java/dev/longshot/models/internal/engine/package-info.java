/**
 * The few operations that networks are built from, and the CPU's kernels for them. This is not API, and may change.
 *
 * <p>Samples lie side by side in blocks, one to a SIMD lane, so no kernel needs a shuffle. Each sum has a fixed
 * order, which depends neither on threads nor on the width of a vector.
 */
@NullMarked
package dev.longshot.models.internal.engine;

import org.jspecify.annotations.NullMarked;
