package dev.longshot.dynamics;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class BurgersTest {
    private static double[] noise(AdditiveNoise system, double size) {
        return ZigguratSampler.NormalizedGaussian.of(Seed.of(1).random())
                .samples(system.noiseLength())
                .map(value -> size * value)
                .toArray();
    }

    static Stream<AdditiveNoise> systems() {
        return Stream.of(
                Burgers.standard(),
                Burgers.of(24, 0.3, 100, 2, 1, Burgers.Scheme.EXPONENTIAL),
                OrnsteinUhlenbeck.standard());
    }

    @ParameterizedTest
    @MethodSource("systems")
    void theAdjointMatchesFiniteDifferences(AdditiveNoise system) {
        double[] noise = noise(system, 2);
        double[] gradient = new double[noise.length];
        double value = system.gradient(noise, gradient);
        assertEquals(value, system.observe(system.finalStates(List.of(noise)).get(0)), 1e-11);
        for (int i : new int[] {0, 3, noise.length / 2, noise.length - 7, noise.length - 1}) {
            double[] up = noise.clone();
            double[] down = noise.clone();
            up[i] += 1e-4;
            down[i] -= 1e-4;
            List<double[]> ends = system.finalStates(List.of(up, down));
            assertEquals((system.observe(ends.get(0)) - system.observe(ends.get(1))) / 2e-4, gradient[i], 1e-9);
        }
    }

    @Test
    void theLinearisedVarianceIsTheDerivedOne() {
        Burgers system = Burgers.standard();
        double[] gradient = new double[system.noiseLength()];
        system.gradient(new double[gradient.length], gradient);
        assertEquals(
                1.181407, Arrays.stream(gradient).map(value -> value * value).sum(), 1e-6);
    }

    @Test
    void imagesAreShifts() {
        Burgers system = Burgers.standard();
        double[] noise = noise(system, 1);
        double[] state = system.finalStates(List.of(noise)).get(0);
        assertEquals(system.observe(Symmetry.SHIFTS.apply(5, state)), system.imageObservables(state)[5], 1e-12);
        // Shifting by half the domain changes the sign of the odd modes.
        double[] shifted = IntStream.range(0, noise.length)
                .mapToDouble(i -> i % 42 / 2 % 2 == 0 ? -noise[i] : noise[i])
                .toArray();
        assertEquals(
                Arrays.stream(noise).map(value -> value * value).sum(), system.imageOverlaps(noise, shifted)[32], 1e-7);
    }

    @Test
    void randomRunsHaveTheKnownEnergy() {
        Burgers system = Burgers.standard();
        List<double[]> states = IntStream.range(0, 4_003)
                .mapToObj(i -> system.start(Seed.of(i)))
                .toList();
        system.advance(states, 0, 576, Seed.of(1)::child);
        // The standard error is about 0.005.
        assertEquals(
                0.4107,
                states.stream()
                        .flatMapToDouble(Arrays::stream)
                        .map(u -> u * u / 2)
                        .average()
                        .orElseThrow(),
                0.022);
    }
}
