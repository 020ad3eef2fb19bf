package dev.longshot.models.internal.emulator;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Symmetry;
import dev.longshot.models.internal.nn.Blueprint;
import dev.longshot.models.internal.nn.Descent;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.emulation.Emulation;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.math.Views;
import dev.longshot.sampling.internal.plan.Estimation;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.apache.commons.rng.UniformRandomProvider;

/** Trains an emulator by least squares on pairs of states, each in any of its symmetric images. */
record EmulatorTraining(Estimation.Subject system, Emulation.Examples examples, int steps) {
    static final int STEPS = 5_000;
    private static final int SHARDS = 2;
    private static final double RATE = 1e-2;

    /** A trained network goes on at this share of that rate. */
    private static final double LATER_PACE = 0.25;

    /** A pass is as long as changes a state by this share of its spread. A longer one is harder to learn, and a shorter one costs more. */
    private static final double CHANGE = 0.6;

    /** The states on which scales and changes are measured. */
    private static final int MEASURED = 2_000;

    /** Each step is reported to the workers. */
    EmulatorNetwork train(Seed seed, Workers workers) {
        ArraySimulator simulator = system.simulator();
        Scaling scaling = Scaling.of(
                pairs(examples.states(), 0, MEASURED, seed.child("scales").random()).stream()
                        .map(Pair::now)
                        .toList(),
                simulator.symmetry().periodic());
        int lag = 1;
        while (lag < examples.states().get(0).size() / 16 && change(scaling, lag + 1, seed) <= CHANGE) {
            lag++;
        }
        int chosen = lag;
        Blueprint blueprint = EmulatorNetwork.blueprint(scaling);
        double[] parameters = descent(blueprint, RATE)
                .from(
                        blueprint.initial(seed.child("start")),
                        stream -> batch(
                                scaling, pairs(examples.states(), chosen, EmulatorNetwork.BATCH, stream.random())),
                        seed.child("training"),
                        workers);
        return new EmulatorNetwork(
                system.equations(), lag * examples.interval() * simulator.timeStep(), scaling, parameters);
    }

    /** A network after these steps of further training, in which half of each batch comes from some more runs. */
    EmulatorNetwork retrained(EmulatorNetwork network, double[][][] more, Seed seed, Workers workers) {
        Scaling scaling = network.scaling();
        int lag = (int) Math.round(network.timeStep() / system.simulator().timeStep() / examples.interval());
        Function<Seed, Descent.Minibatch> batches = stream -> {
            UniformRandomProvider random = stream.random();
            List<Pair> pairs = pairs(examples.states(), lag, EmulatorNetwork.BATCH / 2, random);
            pairs.addAll(pairs(
                    more.length == 0 ? examples.states() : Views.ofRuns(more), lag, EmulatorNetwork.BATCH / 2, random));
            return batch(scaling, pairs);
        };
        double[] parameters = descent(EmulatorNetwork.blueprint(scaling), LATER_PACE * RATE)
                .from(network.network().parameters(), batches, seed, workers);
        return new EmulatorNetwork(network.system(), network.timeStep(), scaling, parameters);
    }

    private Descent descent(Blueprint blueprint, double rate) {
        return new Descent(blueprint, steps, SHARDS, EmulatorNetwork.BATCH, rate, 0, true);
    }

    private record Pair(double[] now, double[] later) {}

    /** The root mean square, in units of the spread. */
    private double change(Scaling scaling, int lag, Seed seed) {
        return Math.sqrt(Moments.mean(Vectors.of(
                        pairs(
                                examples.states(),
                                lag,
                                MEASURED,
                                seed.child("change").random()),
                        pair -> Math.pow(Vectors.distance(scaling.encoded(pair.now), scaling.encoded(pair.later)), 2)))
                / scaling.size());
    }

    /** Each pair's error counts by its length and not by its square, so that the gradient keeps its size as the errors fall. */
    private Descent.Minibatch batch(Scaling scaling, List<Pair> pairs) {
        return new Descent.Minibatch(
                pairs.stream().map(pair -> scaling.encoded(pair.now)).toList(), (row, output) -> {
                    double[] error = Vectors.less(output, 1, scaling.encoded(pairs.get(row).later));
                    return Vectors.scaled(error, 1 / Math.max(Float.MIN_NORMAL, Vectors.norm(error)));
                });
    }

    private List<Pair> pairs(List<List<double[]>> runs, int lag, int count, UniformRandomProvider random) {
        Symmetry symmetry = system.simulator().symmetry();
        List<Pair> pairs = new ArrayList<>();
        while (pairs.size() < count) {
            List<double[]> run = runs.get(random.nextInt(runs.size()));
            int time = random.nextInt(run.size() - lag);
            int image = random.nextInt(symmetry.order(system.simulator().dimension()));
            pairs.add(new Pair(symmetry.apply(image, run.get(time)), symmetry.apply(image, run.get(time + lag))));
        }
        return pairs;
    }
}
