/**
 * Active experiment design, after Blanchard and Sapsis: a Gaussian process of a black box, and runs chosen by the
 * Q-criterion, which minimises ∫ σ²(x | next run) p_x(x) / p_y(μ(x)) dx.
 *
 * <p>A point has three forms. <i>Natural</i> values are the user's. <i>Scaled</i> ones, in which the bounds are ±1 and
 * a lognormal input is its logarithm, are the Gaussian process's. <i>Normal scores</i> are independent and standard
 * normal, and all sampling is done in them.
 */
@NullMarked
package dev.longshot.models.design;

import org.jspecify.annotations.NullMarked;
