package dev.longshot.benchmarks.problems;

import dev.longshot.sampling.Event.Side;
import org.apache.commons.statistics.distribution.NormalDistribution;

/** A normal distribution, with tails that keep their relative accuracy. */
record Gaussian(double mean, double deviation) {
    static final NormalDistribution STANDARD = NormalDistribution.of(0, 1);

    /** The probability of a value at or beyond a level. */
    double tail(Side side, double level) {
        return STANDARD.survivalProbability(side.sign() * (level - mean) / deviation);
    }
}
