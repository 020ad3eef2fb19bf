/**
 * Finds the draws of any simulator that has some. A value that is not normal is a monotone function of one draw z, by way of
 * the uniform Φ(z), so a small move of the draws is a small move of the run. It is not public API.
 */
@NullMarked
package dev.longshot.dynamics.internal.replay;

import org.jspecify.annotations.NullMarked;
