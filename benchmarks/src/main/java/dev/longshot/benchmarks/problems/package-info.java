/**
 * Random problems with exact answers, on which to judge an estimator that nobody has tuned. Each answer is that of the
 * discrete scheme, to 0.5% or better, and comes from a closed form, a quadrature or a transfer operator, never from sampling.
 */
@NullMarked
package dev.longshot.benchmarks.problems;

import org.jspecify.annotations.NullMarked;
