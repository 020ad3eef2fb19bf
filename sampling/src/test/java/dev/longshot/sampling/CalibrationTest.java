package dev.longshot.sampling;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.OrnsteinUhlenbeck;
import dev.longshot.dynamics.Seed;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A stationary Ornstein-Uhlenbeck process, with a cloner that pushes its clones outwards by a known amount. */
class CalibrationTest {
    private static final OrnsteinUhlenbeck SYSTEM = OrnsteinUhlenbeck.of(1, Math.sqrt(2), 0.25, 25);
    private static final double PUSH = 0.25;

    private static Cloner<double[]> pushing(double amount) {
        return (time, broods, seed) -> {
            broods.forEach(brood -> brood.clones().forEach(clone -> clone[0] += amount));
            return List.of();
        };
    }

    @ParameterizedTest
    @EnumSource(Event.Side.class)
    void undoesAKnownBiasAndSaysWhereItCouldNotCheck(Event.Side side) {
        int sign = side.sign();
        Workers workers = Workers.of(2);
        Event event = new Event(side, List.of(sign * 3.0, sign * 4.5));
        Histories pilot = Histories.record(SYSTEM, 10_000, Seed.of(1), workers);
        List<double[]> starts = Arrays.stream(
                        Trajectories.sample(SYSTEM, 4_000, new int[] {40, 60, 80, 100}, Seed.of(2), workers))
                .flatMap(Arrays::stream)
                .toList();
        Splitting<double[]> splitting = Splitting.of(SYSTEM)
                .selections(49)
                .replicates(2_000)
                .weights((Weights<Object>)
                        (unused, none) -> Weights.rarePath(sign * 2.3).score(side, () -> pilot));

        Calibration calibration =
                splitting.pilot(pilot).calibrate(offset -> pushing(sign * PUSH + offset), 5, starts, event, Seed.of(3));
        Tail tail =
                splitting.cloner(pushing(sign * PUSH + calibration.offset())).estimate(event, Seed.of(4));
        List<Estimate> estimates = calibration.allowFor(tail.estimates());

        assertTrue(calibration.uncalibratedRatio() > 1.2, calibration::toString);
        // The offset's own standard error is about 0.015.
        assertEquals(-sign * PUSH, calibration.offset(), 0.06);
        Exact.assertAgrees(NormalDistribution.of(0, 1).survivalProbability(3), estimates.get(0), 0.1);
        assertTrue(estimates.get(0).reliable());
        assertTrue(estimates.get(0).standardError() > tail.estimates().get(0).standardError());
        assertTrue(estimates.get(0).lower() < tail.estimates().get(0).lower());
        assertTrue(estimates.get(1).doubts().stream().anyMatch(doubt -> doubt.contains("could not be checked")));
    }
}
