package dev.longshot.dynamics.internal.replay;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.internal.Draws;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/** What every {@link Draws} must satisfy. */
public final class Laws {
    private static final int RUNS = 4_000;

    private Laws() {}

    /** Standard normal draws for some runs. */
    public static List<double[]> normal(int runs, int count) {
        return IntStream.range(0, runs)
                .mapToObj(i -> ZigguratSampler.NormalizedGaussian.of(
                                Seed.of(7).child(i).random())
                        .samples(count)
                        .toArray())
                .toList();
    }

    /** Compares the replayed law with the seeded one, and the replayed states with the observables. */
    public static void assertReplays(ArraySimulator simulator, Draws draws) {
        List<double[]> states = simulator.startAll(
                IntStream.range(0, RUNS).mapToObj(Seed.of(1)::child).toList());
        simulator.advance(states, 0, simulator.steps(), Seed.of(2)::child);
        List<double[]> given = normal(RUNS, draws.count());
        double[] replayed = draws.observables(given);
        assertSameLaw(simulator.observeAll(states), replayed);
        double[][][] paths = draws.states(given.subList(0, 3), new int[] {0, simulator.steps() / 2, simulator.steps()});
        for (int run = 0; run < paths.length; run++) {
            assertEquals(replayed[run], simulator.observe(paths[run][2]), 1e-9 * (1 + Math.abs(replayed[run])));
            assertArrayEquals(normal(3, draws.count()).get(run), given.get(run));
        }
    }

    /** Kolmogorov and Smirnov's test of two samples of one size, with a false-alarm rate of 1e-4. */
    public static void assertSameLaw(double[] first, double[] second) {
        double[] a = Arrays.stream(first).sorted().toArray();
        double[] b = Arrays.stream(second).sorted().toArray();
        int gap = 0;
        for (int i = 0, j = 0; i < a.length; ) {
            double value = j < b.length ? Math.min(a[i], b[j]) : a[i];
            assertTrue(Double.isFinite(value));
            while (i < a.length && a[i] == value) {
                i++;
            }
            while (j < b.length && b[j] == value) {
                j++;
            }
            gap = Math.max(gap, Math.abs(i - j));
        }
        assertTrue(gap < Math.sqrt(a.length * Math.log(2 / 1e-4)), "the distributions differ by " + gap + " runs");
    }

    /** Compares the adjoint with central differences, in up to 40 of the draws. */
    public static void assertDifferentiates(Draws draws) {
        double[] at = normal(1, draws.count()).get(0);
        double[] gradient = new double[at.length];
        Arrays.fill(gradient, 99);
        assertTrue(draws.differentiable());
        assertEquals(draws.observables(List.of(at))[0], draws.gradient(at, gradient), 1e-12);
        for (int i = 0; i < at.length; i += 1 + at.length / 40) {
            double[] up = at.clone();
            double[] down = at.clone();
            up[i] += 1e-5;
            down[i] -= 1e-5;
            double[] ends = draws.observables(List.of(up, down));
            assertEquals((ends[0] - ends[1]) / 2e-5, gradient[i], 1e-6 * (1 + Math.abs(gradient[i])), "draw " + i);
        }
    }
}
