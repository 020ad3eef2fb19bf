package dev.longshot.models.gan;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.KolmogorovFlow;
import dev.longshot.dynamics.Lorenz96;
import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.engine.Buffer;
import dev.longshot.models.internal.engine.Doubles;
import dev.longshot.models.internal.engine.Engine;
import dev.longshot.models.internal.nn.KernelDevice;
import dev.longshot.models.internal.nn.Statistics;
import java.util.Arrays;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.rng.UniformRandomProvider;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Whole training steps in double precision, against finite differences. */
class GradientTest {
    private static final Engine DOUBLE = Doubles.ENGINE;
    private static final double STEP = 1e-7;
    private static final int PROBES = 60;

    static Stream<Arguments> cases() {
        return Stream.of(
                Arguments.of(
                        "a field in two dimensions",
                        KolmogorovFlow.of(16, 25, 2, 0.05, 20),
                        false,
                        new Losses(3, 0.7, 2)),
                Arguments.of("periodic, with batch norm", Fixtures.smallSystem(32), true, new Losses(3, 0.7, 2)),
                Arguments.of("two fields in a volume", Fixtures.volume(), true, new Losses(3, 0.7, 2)),
                Arguments.of("content alone", Fixtures.smallSystem(32), false, new Losses(1, 0, 0)),
                Arguments.of("adversarial alone", Fixtures.smallSystem(32), false, new Losses(0, 1, 0)),
                Arguments.of("diversity alone", Fixtures.smallSystem(32), false, new Losses(0, 0, 1)),
                Arguments.of("an odd dimension", Lorenz96.of(7, 8, 0.01, 8), false, new Losses(3, 0.7, 2)),
                Arguments.of(
                        "not periodic",
                        Fixtures.unevenNoise(12, x -> StatUtils.variance(x)),
                        true,
                        new Losses(3, 0.7, 2)));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("cases")
    void bothNetworksMatchFiniteDifferences(String name, ArraySimulator system, boolean batchNorm, Losses weights) {
        TrainingSet data = Fixtures.data(system, 40);
        GanSettings settings = new GanSettings(new GeneratorSize(2, 3, 2, batchNorm), 2, 1, 2, 3, 1, 1e-3, weights);
        Buffer generator = jittered(Generator.initialParameters(data.space(), settings.generator(), Seed.of(3)));
        Buffer discriminator = jittered(Discriminator.initialParameters(data.space(), 2, Seed.of(4)));
        ConditionalMoments moments = ConditionalMoments.fit(data, 2, Seed.of(5), Fixtures.WORKERS);
        Shard shard = new Shard(
                new KernelDevice(DOUBLE), data, moments, settings, generator, discriminator, Statistics.BATCH);
        Supplier<Shard.Outcome> step = () -> shard.step(Shard.Turn.BOTH, weights, Seed.of(6));

        step.get();
        double[] generatorGradient = shard.generatorGradient().read();
        double[] discriminatorGradient = shard.discriminatorGradient().read();

        check(generator, generatorGradient, () -> {
            Losses losses = step.get().generator();
            return weights.content() * losses.content()
                    + weights.adversarial() * losses.adversarial()
                    + weights.diversity() * losses.diversity();
        });
        check(discriminator, discriminatorGradient, () -> step.get().discriminator());
    }

    /** Moves biases and slopes off their special initial values. */
    private static Buffer jittered(double[] initial) {
        UniformRandomProvider random = Seed.of(7).random();
        return DOUBLE.buffer(Arrays.stream(initial)
                .map(value -> value + random.nextDouble(-0.05, 0.05))
                .toArray());
    }

    /** Each probe moves one stretch of the vector in a random direction, and the stretches cover all of it. */
    private static void check(Buffer values, double[] gradient, DoubleSupplier loss) {
        assertTrue(StatUtils.sumSq(gradient) > 1e-8, "the gradient vanishes");
        double[] centre = values.read();
        double here = loss.getAsDouble();
        UniformRandomProvider random = Seed.of(8).random();
        for (int probe = 0; probe < PROBES; probe++) {
            double[] ahead = centre.clone();
            double[] behind = centre.clone();
            double expected = 0;
            for (int i = probe * centre.length / PROBES; i < (probe + 1) * centre.length / PROBES; i++) {
                double direction = random.nextDouble(-1, 1);
                ahead[i] += STEP * direction;
                behind[i] -= STEP * direction;
                expected += direction * gradient[i];
            }
            values.write(ahead);
            double forward = (loss.getAsDouble() - here) / STEP;
            values.write(behind);
            double backward = (here - loss.getAsDouble()) / STEP;
            // A rectifier's kink may lie within the step on one side; the other side's slope is then the true one.
            double nearer = Math.abs(forward - expected) < Math.abs(backward - expected) ? forward : backward;
            assertEquals(nearer, expected, 1e-6 + 1e-5 * Math.abs(expected), "stretch " + probe);
        }
        values.write(centre);
    }
}
