package dev.longshot.sampling;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.KuramotoSivashinsky;
import dev.longshot.dynamics.Lorenz96;
import dev.longshot.dynamics.Seed;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class MonteCarloTest {
    @Test
    void matchesTheExactTailOnBothSides() {
        MonteCarlo<double[]> direct = MonteCarlo.of(Exact.OU).particles(3_001).replicates(100);
        Exact.assertAgrees(
                Exact.ouTail(1.5),
                direct.estimate(Event.above(1.5), Seed.of(1)).estimates().get(0),
                0.02);
        Exact.assertAgrees(
                Exact.ouTail(-1),
                direct.estimate(Event.below(-1), Seed.of(2)).estimates().get(0),
                0.01);
    }

    /** The published tails, from 9 and 10 million runs. */
    @Test
    @Tag("long")
    void matchesThePublishedTailsOfTheChaoticSystems() {
        Tail ks = MonteCarlo.of(KuramotoSivashinsky.standard())
                .particles(1_000)
                .replicates(10)
                .estimate(Event.above(2.0), Seed.of(1));
        Exact.assertAgrees(0.0998, ks.estimates().get(0), 0.04);
        Tail lorenz = MonteCarlo.of(Lorenz96.standard())
                .particles(1_000)
                .replicates(50)
                .estimate(Event.above(1_300), Seed.of(1));
        Exact.assertAgrees(0.0510, lorenz.estimates().get(0), 0.03);
        assertEquals(50_000L * 1_270, lorenz.estimatorSteps());
    }

    @Test
    void aCertainEventHasProbabilityOneAndAnUnreachedOneHasABound() {
        List<Estimate> found = MonteCarlo.of(Exact.OU)
                .particles(100)
                .replicates(10)
                .estimate(Event.above(-50, 50), Seed.of(1))
                .estimates();
        assertEquals(1, found.get(0).probability());
        assertTrue(found.get(0).reliable());
        assertFalse(found.get(1).reliable());
        assertEquals(1 - Math.pow(0.025, 1e-3), found.get(1).upper(), 1e-9);
    }

    @Test
    void aBlowUpStopsTheRun() {
        MonteCarlo<double[]> direct = MonteCarlo.of(Lorenz96.of(32, 256, 0.05, 5));
        assertThrows(BlowUpException.class, () -> direct.estimate(Event.above(1_300), Seed.of(1)));
    }
}
