/**
 * What a method is given, and what it becomes. A {@code PosedProblem} is an event at the horizon, an event along the path, or a black box,
 * and says once what it offers. A {@code Sampler} is a method whose tuning is done.
 */
@NullMarked
package dev.longshot.sampling.internal.problem;

import org.jspecify.annotations.NullMarked;
