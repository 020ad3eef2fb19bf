package dev.longshot.sampling.internal.problem;

import org.apache.commons.rng.UniformRandomProvider;

/** The law that importance sampling takes a run's draws from, in place of the standard normal one. */
public interface Proposal {
    /**
     * Turns standard normal draws into a sample of it, in place.
     *
     * @return the few numbers that the sample's weight depends on
     */
    double[] shape(double[] draws, UniformRandomProvider random);

    /** Those numbers for any draws. */
    double[] statistics(double[] draws);

    /** The logarithm of the likelihood ratio: the draws' own density over this one. */
    double logWeight(double[] statistics);
}
