package dev.longshot.models.gan;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.engine.Buffer;
import dev.longshot.models.internal.engine.Engine;
import dev.longshot.models.internal.nn.Device;
import dev.longshot.models.internal.nn.Devices;
import dev.longshot.models.internal.nn.NetworkParameters;
import dev.longshot.models.internal.nn.Optimiser;
import dev.longshot.models.internal.nn.Statistics;
import dev.longshot.sampling.Checkpoints;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.Workers;
import java.util.ArrayList;
import java.util.List;

/** The training loop. The batch of each step and shard has its own stream, so neither threads nor interruptions change it. */
final class Training {
    /** As in the paper, the first steps ask mainly for realism; here, one in fifty. */
    private static final double WARM_UP = 0.02;

    private static final double WARM_UP_CONTENT = 0.01;
    private static final double FINAL_RATE = 0.05;
    /** The generator that is kept averages the parameters of about this last share of the steps. */
    private static final double AVERAGED = 0.03;

    private static final int CALIBRATION_STEPS = 100;

    private final Engine engine;
    private final Device device;
    private final GanSettings settings;
    private final Seed seed;
    private final Optimiser generator;
    private final Optimiser discriminator;
    private final List<Shard> shards = new ArrayList<>();
    private final Buffer average;
    private final Balance balance = new Balance();
    private final List<List<Shard.Outcome>> history = new ArrayList<>();

    /** The trained generator's parameters, and how the losses went. */
    record Result(double[] parameters, LossHistory losses) {}

    Training(Device device, TrainingSet data, ConditionalMoments moments, GanSettings settings, Seed seed) {
        this.device = device;
        engine = device.engine();
        this.settings = settings;
        this.seed = seed;
        generator = new Optimiser(
                engine, Generator.initialParameters(data.space(), settings.generator(), seed.child("generator")));
        discriminator = new Optimiser(
                engine,
                Discriminator.initialParameters(
                        data.space(), settings.discriminatorFilters(), seed.child("discriminator")));
        average = engine.buffer(generator.values().read());
        Devices.lackOfRoom(
                        device,
                        NetworkParameters.size(scratch ->
                                new Generator(data.space(), settings.generator(), 2, Statistics.BATCH, scratch)),
                        settings.conditions() * settings.draws())
                .ifPresent(cause -> {
                    throw new IllegalStateException(
                            cause + "; give the GAN fewer blocks, filters, conditions or draws");
                });
        for (int i = 0; i < settings.shards(); i++) {
            Statistics statistics = i == 0 ? Statistics.RECORDED : Statistics.BATCH;
            shards.add(
                    new Shard(device, data, moments, settings, generator.values(), discriminator.values(), statistics));
        }
    }

    Result run(Workers workers) {
        Checkpoints checkpoints = workers.ledger().checkpoints(seed.child(device.arithmetic()));
        checkpoints.latest().ifPresent(saved -> restore(saved.values()));
        for (int step = history.size(); step < settings.steps(); step++) {
            List<Shard.Outcome> outcomes = step(step, balance.turn(), workers);
            history.add(outcomes);
            balance.after(outcomes.stream()
                    .mapToDouble(Shard.Outcome::discriminator)
                    .average()
                    .orElseThrow());
            workers.done(1);
            checkpoints.offer(this::save);
        }
        checkpoints.finish();
        engine.updates().combine(1, average, 0, generator.values());
        // Batch statistics that were recorded under other parameters do not fit the averaged ones.
        for (int step = 0; settings.generator().batchNorm() && step < CALIBRATION_STEPS; step++) {
            shards.get(0).calibrate(seed.child("calibration").child(step));
        }
        shards.forEach(Shard::close);
        return new Result(generator.values().read(), LossHistory.of(history));
    }

    private Checkpoints.Saved save() {
        Packet packet = new Packet().add(average.read());
        generator.write(packet);
        discriminator.write(packet);
        balance.write(packet);
        shards.forEach(shard -> shard.write(packet));
        packet.addAll(history, (into, outcomes) -> into.addAll(outcomes, (each, outcome) -> outcome.write(each)));
        return new Checkpoints.Saved(history.size(), packet);
    }

    private void restore(Packet packet) {
        average.write(packet.next());
        generator.read(packet);
        discriminator.read(packet);
        balance.read(packet);
        shards.forEach(shard -> shard.read(packet));
        history.addAll(packet.nextAll(from -> from.nextAll(Shard.Outcome::read)));
    }

    List<Shard.Outcome> step(int step, Shard.Turn turn, Workers workers) {
        double progress = (double) step / settings.steps();
        Losses full = settings.weights();
        Losses weights =
                progress < WARM_UP ? new Losses(WARM_UP_CONTENT * full.content(), full.adversarial(), 0) : full;
        List<Shard.Outcome> outcomes = workers.map(
                shards.size(),
                i -> shards.get(i).step(turn, weights, seed.child(step).child(i)));
        if (!outcomes.stream()
                .allMatch(outcome -> Double.isFinite(
                        outcome.discriminator() + outcome.generator().content()))) {
            throw new IllegalStateException(
                    "the GAN's losses stopped being finite at step " + (step + 1) + "; lower its learning rate");
        }
        double rate = settings.learningRate()
                * (FINAL_RATE + (1 - FINAL_RATE) * (1 + StrictMath.cos(Math.PI * progress)) / 2);
        if (turn != Shard.Turn.DISCRIMINATOR) {
            generator.step(shards.stream().map(Shard::generatorGradient).toList(), rate);
        }
        if (turn != Shard.Turn.GENERATOR) {
            discriminator.step(shards.stream().map(Shard::discriminatorGradient).toList(), rate);
        }
        double blend = Math.min(1, 1 / (AVERAGED * settings.steps()));
        engine.updates().combine(blend, generator.values(), 1 - blend, average);
        return outcomes;
    }
}
