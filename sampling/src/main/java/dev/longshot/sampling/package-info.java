/**
 * Estimators of P(Q(T) &ge; a): {@link dev.longshot.sampling.MonteCarlo} and genealogical {@link
 * dev.longshot.sampling.Splitting} (Del Moral and Garnier, 2005; Wouters and Bouchet, 2016).
 *
 * <p>At selection k a particle with score V<sub>k</sub> has the weight exp(V<sub>k</sub> − V<sub>k−1</sub>), where
 * V<sub>k−1</sub> is the score that its ancestor had when it was selected, before any perturbation. With Z<sub>k</sub>
 * the mean weight, the estimate is
 *
 * <pre>∏ Z_k · mean( 1[event] · exp(−V_last) )</pre>
 *
 * <p>It is unbiased for any score, as long as the cloner leaves the dynamics unchanged. The seams are {@link
 * dev.longshot.sampling.Score}, {@link dev.longshot.sampling.Resampler} and {@link dev.longshot.sampling.Cloner}.
 */
@NullMarked
package dev.longshot.sampling;

import org.jspecify.annotations.NullMarked;
