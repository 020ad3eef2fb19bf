/**
 * The plan of a splitter: the settings that are chosen from a pilot, the replicates, and the checks for bias.
 *
 * <p>{@link dev.longshot.sampling.internal.splitting.Weighting} and {@link dev.longshot.sampling.internal.splitting.Cloning} are
 * where a score or a cloner that needs stages of its own comes in.
 */
@NullMarked
package dev.longshot.sampling.internal.splitting;

import org.jspecify.annotations.NullMarked;
