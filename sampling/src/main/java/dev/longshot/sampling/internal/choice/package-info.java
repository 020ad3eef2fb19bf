/**
 * Chooses a method for any problem, and decides whether its answer has earned trust. Each {@code Candidate} tunes itself and has a
 * {@code Trial}, the {@code Ranking} picks one, the {@code MethodSelector} gives it the rest of the budget, and the {@code Review} holds
 * its answer against the others.
 */
@NullMarked
package dev.longshot.sampling.internal.choice;

import org.jspecify.annotations.NullMarked;
