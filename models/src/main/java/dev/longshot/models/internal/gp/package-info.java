/**
 * Gaussian processes: their fit, their posterior μ(x) = k(x, X)K⁻¹y, and the designs and criteria that place their
 * points. This is not API, and may change.
 */
@NullMarked
package dev.longshot.models.internal.gp;

import org.jspecify.annotations.NullMarked;
