package dev.longshot.sampling.internal.along;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The worst case for a bias: a task's value is its cost. Four standard errors give a false alarm for about 1 seed in 16,000. */
class StepCapTest {
    private static final int CAP = 20_000;
    private static final double MEAN = 1_000;

    /** A result is the steps that were taken, and those that were wanted. */
    private static final Packing<double[]> PACKING = new Packing<>(Packet::add, Packet::next, one -> (long) one[0]);

    @Test
    void theCapHoldsAndLeavesTheMeanUnbiased() {
        Workers workers = Workers.of(1);
        double[] means = Vectors.tabulate(10_000, trial -> {
            Seed seed = Seed.of(1).child(trial);
            StepCap.Capped<double[]> task = (index, steps) -> {
                double wanted =
                        Math.rint(-MEAN * Math.log1p(-seed.child(index).random().nextDouble()));
                return new double[] {Math.min(wanted, steps), wanted};
            };
            StepCap cap = new StepCap(CAP);
            List<double[]> found = cap.results(
                    new StepCap.Work<>(
                            seed, 25, true, PACKING, 4 * MEAN, Double.POSITIVE_INFINITY, task, one -> one[0] < one[1]),
                    workers);
            assertTrue(cap.spent() <= CAP);
            return Moments.mean(Vectors.of(found, one -> one[0]));
        });
        assertEquals(MEAN, Moments.mean(means), 4 * Math.sqrt(Moments.variance(means) / means.length));
    }
}
