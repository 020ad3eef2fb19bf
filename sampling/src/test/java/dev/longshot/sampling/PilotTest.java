package dev.longshot.sampling;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.OrnsteinUhlenbeck;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.internal.math.Curve;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;

class PilotTest {
    private static final Workers WORKERS = Workers.of(2);

    /** The conditional mean of a normal process is its covariance with the end, times the end's conditional mean. */
    @Test
    void theRareMeanPathOfOrnsteinUhlenbeckIsTheExactOne() {
        Histories pilot = Histories.record(Exact.OU, 200_000, Seed.of(1), WORKERS);
        RareMeanPath rare = RareMeanPath.of(pilot, Event.Side.UPPER, 1);
        double end = Exact.OU_VARIANCE
                * NormalDistribution.of(0, Math.sqrt(Exact.OU_VARIANCE)).density(1)
                / Exact.ouTail(1);
        Curve tilt = new Curve(pilot.times(), rare.tilt(pilot));
        for (int t = 8; t <= 32; t += 8) {
            double time = t / 16.0;
            double variance = (1 - Math.exp(-2 * time)) / 2;
            double c = Math.exp(time - 2) * end / Exact.OU_VARIANCE;
            // Five standard errors.
            double tolerance = 5 * Math.sqrt(variance / rare.runs());
            assertEquals(c * variance, rare.path()[t], tolerance);
            assertEquals(c, tilt.at(time), tolerance / variance);
        }
        assertEquals(0, tilt.at(0), "there is no variance at the start");
    }

    @Test
    void tooFewRareRunsAreCounted() {
        Histories pilot = Histories.record(Exact.OU, 100, Seed.of(1), WORKERS);
        String message = assertThrows(IllegalArgumentException.class, () -> RareMeanPath.of(pilot, Event.Side.UPPER, 9))
                .getMessage();
        assertTrue(message.contains("0 of 100"), message);
    }

    /** The autocorrelation exp(−2t) falls to 0.1 with an integral of 0.45; the deviation is within 13% after 0.35. */
    @Test
    void timeScalesOfOrnsteinUhlenbeckAreTheExactOnes() {
        TimeScales scales =
                TimeScales.of(Histories.record(OrnsteinUhlenbeck.of(2, 1, 0.025, 5), 20_000, Seed.of(2), WORKERS));
        assertEquals(0.45, scales.integralTime(), 0.03);
        assertEquals(0.36, scales.transientTime(), 0.08);
    }
}
