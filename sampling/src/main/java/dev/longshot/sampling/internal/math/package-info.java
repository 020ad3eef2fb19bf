/** Arithmetic that the estimators share. It knows none of them. */
@NullMarked
package dev.longshot.sampling.internal.math;

import org.jspecify.annotations.NullMarked;
