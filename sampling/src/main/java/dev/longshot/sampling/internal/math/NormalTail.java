package dev.longshot.sampling.internal.math;

import org.apache.commons.statistics.distribution.NormalDistribution;

/** The standard normal law's upper tail. */
public final class NormalTail {
    private static final NormalDistribution STANDARD = NormalDistribution.of(0, 1);

    private NormalTail() {}

    /** The normal score of a probability: how many deviations out a tail of that size begins. */
    public static double depth(double probability) {
        return STANDARD.inverseSurvivalProbability(Math.max(Double.MIN_NORMAL, Math.min(1 - 1e-16, probability)));
    }

    public static double probability(double depth) {
        return STANDARD.survivalProbability(depth);
    }
}
