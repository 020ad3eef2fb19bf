package dev.longshot.sampling.internal.particles;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.problem.PerformanceFunction;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.junit.jupiter.api.Test;

class JobPilotTest {
    /** Sixteen plain runs of unit variance, and twins whose gaps grow at a rate from a hundredth of their sizes. */
    private static Parting parting(double rate) {
        ContinuousSampler normal = PerformanceFunction.normal(Seed.of(1));
        double[][] late = new double[16 + JobPilot.TWINS][];
        for (int i = 0; i < late.length; i++) {
            double size = 1e-6 * Math.pow(1e4, (i - 16) / (JobPilot.TWINS - 1.0));
            double[] own = i < 16 ? new double[400] : late[i - 16];
            boolean plain = i < 16;
            late[i] = Vectors.tabulate(
                    400,
                    step -> own[step]
                            + normal.sample()
                                    * (plain ? 1 : Math.sqrt(2) * Math.min(1, size / 100 * Math.exp(rate * step))));
        }
        return JobPilot.parting(late, 16);
    }

    @Test
    void theTwinsShowTheRateAndWhatASizeMeans() {
        assertEquals(0.05, parting(0.05).rate(), 0.008);
        assertEquals(0, Math.log(parting(0.05).unit() / 100), 1.2);
        assertFalse(parting(0).chaotic());
    }
}
