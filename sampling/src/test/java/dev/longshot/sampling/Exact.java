package dev.longshot.sampling;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.OrnsteinUhlenbeck;
import org.apache.commons.statistics.distribution.NormalDistribution;

/** Known answers, and the one statistical comparison that the tests use. */
final class Exact {
    static final OrnsteinUhlenbeck OU = OrnsteinUhlenbeck.standard();
    static final double OU_VARIANCE = (1 - Math.exp(-4)) / 2;

    private Exact() {}

    static double ouTail(double level) {
        return NormalDistribution.of(0, Math.sqrt(OU_VARIANCE)).survivalProbability(Math.abs(level));
    }

    /**
     * Within four standard errors, which raises a false alarm about once in 10,000 seeds; and precise enough for that to
     * mean something.
     */
    static void assertAgrees(double truth, Estimate estimate, double largestRelativeError) {
        assertTrue(estimate.standardError() < largestRelativeError * truth, () -> "too noisy to judge: " + estimate);
        assertEquals(truth, estimate.probability(), 4 * estimate.standardError(), estimate::toString);
    }
}
