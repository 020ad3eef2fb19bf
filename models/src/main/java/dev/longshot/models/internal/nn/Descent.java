package dev.longshot.models.internal.nn;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.engine.Buffer;
import dev.longshot.models.internal.engine.Engine;
import dev.longshot.sampling.Checkpoints;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Trains a network by Adam, at a rate that rises briefly and then falls to nothing. Each step's batch comes in a fixed number of shards,
 * each with its own stream, so neither threads nor interruptions change it.
 *
 * @param batch the rows of one shard
 * @param decay the share of each parameter that a step at the rate 1 takes away
 * @param even whether the hidden layers' steps go through an {@link Orthogonaliser}
 */
public record Descent(Blueprint blueprint, int steps, int shards, int batch, double rate, double decay, boolean even) {
    private static final double MOMENTUM = 0.9;
    private static final double WARM_UP = 0.04;

    /** The gradient of the loss by the network's output for one row. */
    public interface LossGradient {
        double[] at(int row, double[] output);
    }

    /** One shard's rows, and their loss. */
    public record Minibatch(List<double[]> inputs, LossGradient gradient) {}

    /** The trained parameters. Each step is reported to the workers. */
    public double[] from(double[] initial, Function<Seed, Minibatch> batches, Seed seed, Workers workers) {
        return on(Devices.training(), initial, batches, seed, workers);
    }

    /** The same on a given device. */
    public double[] on(Device device, double[] initial, Function<Seed, Minibatch> batches, Seed seed, Workers workers) {
        Engine engine = device.engine();
        Optimiser optimiser = new Optimiser(engine, initial, MOMENTUM);
        List<Buffer> gradients = Stream.generate(() -> engine.zeros(initial.length))
                .limit(shards)
                .toList();
        List<NetworkParameters> views = gradients.stream()
                .map(gradient -> NetworkParameters.in(device, optimiser.values(), gradient))
                .toList();
        List<Network> copies =
                views.stream().map(view -> blueprint.build(batch, view)).toList();
        List<Orthogonaliser> hidden = views.get(0).layers().stream()
                .filter(layer -> even && layer.rows() > 1 && layer.rows() <= layer.columns())
                .map(layer -> new Orthogonaliser(engine, gradients.get(0), layer))
                .toList();
        Checkpoints checkpoints = workers.ledger().checkpoints(seed.child(device.arithmetic()));
        Optional<Checkpoints.Saved> saved = checkpoints.latest();
        saved.ifPresent(from -> optimiser.read(from.values()));
        for (int step = saved.map(from -> (int) from.work()).orElse(0); step < steps; step++) {
            Seed stream = seed.child(step);
            workers.forEach(shards, shard -> learn(engine, copies.get(shard), batches.apply(stream.child(shard))));
            int done = step + 1;
            double now = rate * Math.min(done / (WARM_UP * steps), 1 - (double) step / steps);
            Runnable orthogonalise =
                    () -> workers.forEach(hidden.size(), i -> hidden.get(i).run());
            optimiser.step(gradients, now, orthogonalise);
            engine.updates().combine(1 - decay * now, optimiser.values(), 0, optimiser.values());
            workers.done(1);
            checkpoints.offer(() -> new Checkpoints.Saved(done, optimiser.write(new Packet())));
        }
        copies.forEach(Network::close);
        checkpoints.finish();
        double[] trained = optimiser.values().read();
        if (!Arrays.stream(trained).allMatch(Double::isFinite)) {
            throw new IllegalStateException(
                    "a network's parameters stopped being finite in training; check that the system's states stay bounded");
        }
        return trained;
    }

    private static void learn(Engine engine, Network network, Minibatch rows) {
        List<double[]> outputs = Blueprint.forward(network, rows.inputs());
        List<double[]> slopes = IntStream.range(0, outputs.size())
                .mapToObj(i -> rows.gradient().at(i, outputs.get(i)))
                .toList();
        network.backward(engine.buffer(network.output().shape().pack(slopes)), true);
    }
}
