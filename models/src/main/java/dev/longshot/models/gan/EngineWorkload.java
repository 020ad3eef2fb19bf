package dev.longshot.models.gan;

import dev.longshot.datasets.Snapshots;
import dev.longshot.dynamics.KuramotoSivashinsky;
import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.engine.Buffer;
import dev.longshot.models.internal.engine.Engine;
import dev.longshot.models.internal.nn.Device;
import dev.longshot.models.internal.nn.Optimiser;
import dev.longshot.models.internal.nn.Statistics;
import dev.longshot.sampling.Trajectories;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.List;
import java.util.stream.IntStream;

/** A fixed training problem, on which devices are compared and timed. */
final class EngineWorkload {
    /** The networks and the batches of Hassanaly, Glaws and King (2022). */
    static final GanSettings PAPER =
            new GanSettings(new GeneratorSize(16, 32, 1, true), 8, 12_000, 64, 32, 2, 1e-4, new Losses(1_000, 0.1, 1));

    /** It uses every kernel, and takes a moment. Its batch fills one block and part of a second. */
    static final GanSettings SMALL =
            new GanSettings(new GeneratorSize(1, 6, 2, true), 2, 1, 5, 8, 1, 1e-3, new Losses(3, 1, 30));

    /** Rounding stays far below this, although it tips a few rectifiers the other way. */
    static final double TOLERANCE = 1e-2;

    private static final Seed SEED = Seed.of(1);

    private final GanSettings settings;
    private final TrainingSet data;
    private final ConditionalMoments moments;

    EngineWorkload(GanSettings settings) {
        this.settings = settings;
        data = data();
        moments = ConditionalMoments.unconditional(data);
    }

    private static TrainingSet data() {
        KuramotoSivashinsky system = KuramotoSivashinsky.standard();
        int[] steps = IntStream.rangeClosed(0, 9).map(k -> 150 + 10 * k).toArray();
        double[][][] runs = Trajectories.sample(system, 16, steps, SEED.child("states"), Workers.of(1));
        return new TrainingSet(system, Snapshots.holdingOut(runs, 0.2), SEED.child("data"));
    }

    /** What one step gives: each loss, each network's gradient, Adam's step, and the stored statistics' change. */
    List<double[]> step(Device device) {
        Engine engine = device.engine();
        double[] initial = Generator.initialParameters(data.space(), settings.generator(), SEED.child("generator"));
        Optimiser generator = new Optimiser(engine, initial);
        double[] start = generator.values().read();
        Buffer discriminator = engine.buffer(Discriminator.initialParameters(
                data.space(), settings.discriminatorFilters(), SEED.child("discriminator")));
        Shard shard =
                new Shard(device, data, moments, settings, generator.values(), discriminator, Statistics.RECORDED);
        Shard.Outcome outcome = shard.step(Shard.Turn.BOTH, settings.weights(), SEED.child("batch"));
        double[] recorded = generator.values().read();
        shard.close();
        // Adam would magnify the rounding in a gradient that is nearly 0, so it is given one that all devices share.
        generator.step(List.of(engine.buffer(initial), engine.buffer(initial)), 1);
        return List.of(
                new double[] {outcome.generator().content()},
                new double[] {outcome.generator().adversarial()},
                new double[] {outcome.generator().diversity()},
                new double[] {outcome.discriminator()},
                shard.generatorGradient().read(),
                shard.discriminatorGradient().read(),
                Vectors.less(generator.values().read(), 1, recorded),
                Vectors.less(recorded, 1, start));
    }

    /** The largest relative difference between the parts of two steps. It is NaN if one is not finite. */
    static double difference(List<double[]> expected, List<double[]> found) {
        return IntStream.range(0, expected.size())
                .mapToDouble(i ->
                        Vectors.norm(Vectors.less(found.get(i), 1, expected.get(i))) / Vectors.norm(expected.get(i)))
                .max()
                .orElseThrow();
    }

    Training training(Device device) {
        return new Training(device, data, moments, settings, SEED);
    }

    /** Samples a second, in steps that train both networks. It runs for this long to warm up, and then as long again. */
    double rate(Device device, double seconds, Workers workers) {
        Training training = training(device);
        rate(training, seconds, workers);
        return rate(training, seconds, workers);
    }

    private double rate(Training training, double seconds, Workers workers) {
        long start = System.nanoTime();
        long steps = 0;
        do {
            training.step((int) steps++, Shard.Turn.BOTH, workers);
        } while (System.nanoTime() - start < seconds * 1e9);
        return 1e9 * steps * settings.conditions() * settings.draws() / (System.nanoTime() - start);
    }
}
