package dev.longshot.sampling;

/**
 * How a splitter turns weights into offspring.
 *
 * @param resampleBelow resample only when the effective sample size is at most this share of the particles
 * @param everyParticle whether all offspring are perturbed, or only those after each parent's first
 * @param interacting whether weights are normalised to keep the population constant
 */
record Rules(Resampler resampler, double resampleBelow, boolean everyParticle, boolean interacting) {
    static final Rules DEFAULT = new Rules(Resampler.systematic(), 1, false, true);

    Rules {
        if (!(resampleBelow >= 0 && resampleBelow <= 1)) {
            throw new IllegalArgumentException(
                    "the share below which to resample must be from 0 to 1, not " + resampleBelow);
        }
    }
}
