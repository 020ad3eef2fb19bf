package dev.longshot.sampling;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.KuramotoSivashinsky;
import dev.longshot.dynamics.Lorenz96;
import dev.longshot.dynamics.OrnsteinUhlenbeck;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class TuningTest {
    private static final Workers WORKERS = Workers.of(2);

    private static Histories transformed(Histories histories, DoubleUnaryOperator change) {
        return new Histories(
                histories.times(),
                Arrays.stream(histories.values())
                        .map(row -> Arrays.stream(row).map(change).toArray())
                        .toArray(double[][]::new));
    }

    @Test
    void lyapunovExponentsAreThePublishedOnes() {
        assertEquals(
                0.091,
                Lyapunov.of(KuramotoSivashinsky.standard(), 32, 20, Seed.of(1), WORKERS)
                        .exponent(),
                0.05 * 0.091);
        assertEquals(
                31,
                Lyapunov.of(Lorenz96.standard(), 32, 20, Seed.of(1), WORKERS).exponent(),
                0.05 * 31);
        assertEquals(
                -0.7,
                Lyapunov.of(OrnsteinUhlenbeck.of(0.7, 1, 0.125, 4), 4, 2, Seed.of(1), WORKERS)
                        .exponent(),
                1e-5);
    }

    /** The path of Ornstein-Uhlenbeck to any level is a multiple of sinh t. Its error here is about 0.04. */
    @ParameterizedTest
    @EnumSource(Event.Side.class)
    void selfSimilarityCarriesThePathToAnUnseenLevel(Event.Side side) {
        Histories pilot = Histories.record(Exact.OU, 50_000, Seed.of(2), WORKERS);
        SelfSimilarity similarity = SelfSimilarity.of(pilot, side);
        RareMeanPath found = similarity.pathTo(side.sign() * 4, pilot, side);

        assertFalse(similarity.multiplicative());
        assertTrue(similarity.holds(), similarity::toString);
        assertArrayEquals(
                Arrays.stream(pilot.times())
                        .map(t -> side.sign() * 4.116 * Math.sinh(t) / Math.sinh(2))
                        .toArray(),
                found.path(),
                0.2);
        double[] tilt = found.monotoneTilt(pilot);
        assertTrue(IntStream.range(1, tilt.length).allMatch(t -> side.sign() * tilt[t] >= side.sign() * tilt[t - 1]));
    }

    @Test
    void aPositiveObservableHasThePapersFactor() {
        Histories pilot = transformed(Histories.record(Exact.OU, 5_000, Seed.of(3), WORKERS), x -> Math.exp(x / 4));
        SelfSimilarity similarity = SelfSimilarity.of(pilot, Event.Side.LOWER);
        assertTrue(similarity.multiplicative());
        assertEquals(
                similarity.paths().get(1).path()[32] / similarity.paths().get(0).path()[32],
                similarity.factors()[0][32]);
        assertTrue(similarity.factor()[32] < 1);
    }

    @Test
    void aSecondMechanismBreaksSelfSimilarity() {
        Histories plain = Histories.record(Exact.OU, 20_000, Seed.of(4), WORKERS);
        double[] finals = plain.finals();
        // The rarest runs were low at first, unlike all the others that end high.
        double[][] values = IntStream.rangeClosed(0, 32)
                .mapToObj(t -> IntStream.range(0, finals.length)
                        .mapToDouble(run -> plain.values()[t][run] - (finals[run] > 1.3 && t < 20 ? 1 : 0))
                        .toArray())
                .toArray(double[][]::new);
        assertFalse(SelfSimilarity.of(new Histories(plain.times(), values), Event.Side.UPPER)
                .holds());
    }

    /** The exact tilt is 3·exp(t − 2)/variance. */
    @Test
    void refinementFindsTheExactTilt() {
        Histories pilot = Histories.record(Exact.OU, 5_000, Seed.of(5), WORKERS);
        Refinement refined = Splitting.of(Exact.OU)
                .selections(31)
                .particles(10_000)
                .pilot(pilot)
                .refine(Event.Side.UPPER, 3, 3, Seed.of(6));
        assertEquals(3 / Exact.OU_VARIANCE, refined.tilt()[32], 0.5);
        assertEquals(3 * Math.exp(-1) / Exact.OU_VARIANCE, refined.tilt()[16], 0.5);
        assertEquals(3 * 10_000 * 32, refined.steps());
    }

    @Test
    void noiseThatKeepsTheObservableLeavesTheTailWherePlainNoiseMovesIt() {
        Lorenz96 system = Lorenz96.standard();
        Cloner<double[]> keeping = Cloner.gaussianKeepingObservable(system, 3);
        Histories pilot = Histories.record(system, 4_000, Seed.of(9), WORKERS);
        assertTrue(
                NoiseCheck.of(system, Cloner.gaussian(3), 3, 64, pilot, Event.Side.UPPER, 4_000, Seed.of(10), WORKERS)
                                .shift()
                        > 0.3);
        assertEquals(
                0,
                NoiseCheck.of(system, keeping, 3, 64, pilot, Event.Side.UPPER, 4_000, Seed.of(10), WORKERS)
                        .shift(),
                0.16);

        double[] parent = Trajectories.sample(system, 1, new int[] {1_000}, Seed.of(11), WORKERS)[0][0];
        double[] clone = parent.clone();
        keeping.perturb(1, List.of(new Cloner.Brood<>(parent, system.observe(parent), List.of(clone))), Seed.of(12));
        assertEquals(system.observe(parent), system.observe(clone), 1e-6);
        assertTrue(Vectors.distance(parent, clone) > 10);
    }

    /** One selection at t = 1 with noise 1 adds exp(−2) to the variance. Four standard errors. */
    @Test
    void theNoiseCheckMeasuresAKnownShift() {
        Histories pilot = Histories.record(Exact.OU, 20_000, Seed.of(7), WORKERS);
        NoiseCheck check =
                NoiseCheck.of(Exact.OU, Cloner.gaussian(1), 1, 1, pilot, Event.Side.UPPER, 20_000, Seed.of(8), WORKERS);
        assertEquals(2 * (Math.sqrt(1 + Math.exp(-2) / Exact.OU_VARIANCE) - 1), check.shift(), 4 * check.error());
        assertTrue(check.moved());
        assertTrue(check.logBias(check.largestNoise(0.03, 4, 1), 4, 1) < 0.03);
    }
}
