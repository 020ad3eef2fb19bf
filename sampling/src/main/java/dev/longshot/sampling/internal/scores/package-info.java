/**
 * Scores and clones for a splitter that depend on no unit and on no shape of the tail.
 *
 * <p>They see the observable as a <em>height</em>, Q for an upper tail and −Q for a lower one, and a height by its
 * <em>depth</em>: the normal score of the probability of reaching it.
 */
@NullMarked
package dev.longshot.sampling.internal.scores;

import org.jspecify.annotations.NullMarked;
