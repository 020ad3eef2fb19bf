package dev.longshot.models.internal.emulator;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.StateShape;
import dev.longshot.models.internal.engine.Lattice;
import dev.longshot.models.internal.nn.Blueprint;
import dev.longshot.models.internal.nn.Descent;
import dev.longshot.models.internal.nn.Devices;
import dev.longshot.models.internal.state.Climate;
import dev.longshot.models.internal.state.Images;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.emulation.Emulation;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.math.Views;
import dev.longshot.sampling.internal.plan.Estimation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.GuideTableDiscreteSampler;
import org.apache.commons.rng.sampling.distribution.SharedStateDiscreteSampler;

/** Trains an emulator by least squares on pairs of states, each in any of its symmetric images. The states are read as they are drawn. */
final class EmulatorTraining {
    private static final int SHARDS = 2;
    private static final double RATE = 1e-2;

    /** A trained network goes on at this share of that rate. */
    private static final double LATER_PACE = 0.25;

    /** A pass is as long as changes a state by this share of its spread. A longer one is harder to learn, and a shorter one costs more. */
    private static final double CHANGE = 0.6;

    /** The states on which scales and changes are measured. */
    private static final int MEASURED = 2_000;

    /** The pairs of a system with fields are drawn by the rarity of their observable, in this many classes. */
    private static final int CLASSES = 20;

    /** Fields with more values than this are encoded only once, until the second number of values is held. */
    private static final int MOST_SHIFTED = 1 << 12;

    private static final int MOST_REMEMBERED = 1 << 25;

    private final Estimation.Subject system;
    private final Emulation.Examples examples;
    private final EmulatorSize size;
    private final Images images;

    /** The encoded examples, by run and time, where encoding them at each draw would take longer than the network does. */
    private final Map<List<Integer>, double[]> remembered = new ConcurrentHashMap<>();

    private record Pair(double[] now, double[] later) {
        Pair encoded(Encoding encoding) {
            return new Pair(encoding.encoded(now), encoding.encoded(later));
        }
    }

    /** Draws the run and the time of a pair's first state. */
    private interface Places {
        int[] draw(UniformRandomProvider random);
    }

    /** What is settled before the first step. */
    private record Plan(Encoding encoding, int lag, int steps) {}

    EmulatorTraining(Estimation.Subject system, Emulation.Examples examples, EmulatorSize size) {
        this.system = system;
        this.examples = examples;
        this.size = size;
        images = new Images(system.simulator());
    }

    /** Whether a system's states are learned as fields on a grid. A small grid is better served by a dense network. */
    static Optional<StateShape> fields(ArraySimulator system) {
        return system.stateShape()
                .filter(shape -> shape.size() > EmulatorLearner.MOST_VALUES
                        || shape.axes().stream().anyMatch(axis -> axis.shift() > 0));
    }

    /** Why the network for a system's fields could not be trained, if they needed all the points that are allowed. */
    static Optional<String> lackOfRoom(ArraySimulator system, EmulatorSize size) {
        return fields(system).flatMap(shape -> {
            Blueprint largest = FieldEncoding.blueprint(
                    Lattice.line(Math.min(shape.points(), size.mostPoints()), true),
                    1,
                    shape.fields().size());
            return Devices.lackOfRoom(Devices.training(), largest.size(), SHARDS * EmulatorNetwork.batch(largest));
        });
    }

    private Plan plan(Seed seed) {
        ArraySimulator simulator = system.simulator();
        Optional<StateShape> shape = fields(simulator);
        int measured = Math.min(MEASURED, shape.map(Climate::sample).orElse(MEASURED));
        List<double[]> some = pairs(
                        examples.states(), 0, measured, seed.child("scales").random())
                .stream()
                .map(Pair::now)
                .toList();
        Encoding encoding = shape.<Encoding>map(own -> FieldEncoding.of(own, some, size.mostPoints()))
                .orElseGet(() -> Scaling.of(some, simulator.symmetry().periodic()));
        int lag = 1;
        while (lag < examples.states().get(0).size() / 16 && change(encoding, lag + 1, measured, seed) <= CHANGE) {
            lag++;
        }
        Blueprint blueprint = encoding.blueprint();

        return new Plan(encoding, lag, steps(blueprint));
    }

    /** Each step is reported to the workers. */
    EmulatorNetwork train(Seed seed, Workers workers) {
        Plan plan = plan(seed);
        Blueprint blueprint = plan.encoding.blueprint();
        int batch = EmulatorNetwork.batch(blueprint);
        Places places =
                plan.encoding instanceof FieldEncoding ? emphasised(plan.lag) : even(examples.states(), plan.lag);
        double[] parameters = descent(blueprint, plan.steps, RATE)
                .from(
                        blueprint.initial(seed.child("start")),
                        stream ->
                                batch(plan.encoding, encoded(plan.encoding, places, plan.lag, batch, stream.random())),
                        seed.child("training"),
                        workers);
        return new EmulatorNetwork(
                system.equations(),
                plan.lag * examples.interval() * system.simulator().timeStep(),
                plan.encoding,
                parameters);
    }

    private int steps(Blueprint blueprint) {
        return size.steps(
                system.simulator(),
                (double) blueprint.size().multiplications() * SHARDS * EmulatorNetwork.batch(blueprint));
    }

    /** A network after further training, in which half of each batch comes from some more runs. */
    EmulatorNetwork retrained(EmulatorNetwork network, double[][][] more, Seed seed, Workers workers) {
        Encoding encoding = network.encoding();
        int half = EmulatorNetwork.batch(encoding.blueprint()) / 2;
        int lag = (int) Math.round(network.timeStep() / system.simulator().timeStep() / examples.interval());
        Function<Seed, Descent.Minibatch> batches = stream -> {
            UniformRandomProvider random = stream.random();
            List<Pair> pairs = encoded(encoding, even(examples.states(), lag), lag, half, random);
            pairs(more.length == 0 ? examples.states() : Views.ofRuns(more), lag, half, random)
                    .forEach(pair -> pairs.add(pair.encoded(encoding)));
            return batch(encoding, pairs);
        };
        double[] parameters = descent(
                        encoding.blueprint(), Math.max(1, steps(encoding.blueprint()) / 2), LATER_PACE * RATE)
                .from(network.network().parameters(), batches, seed, workers);
        return new EmulatorNetwork(network.system(), network.timeStep(), encoding, parameters);
    }

    private static Descent descent(Blueprint blueprint, int steps, double rate) {
        return new Descent(blueprint, steps, SHARDS, EmulatorNetwork.batch(blueprint), rate, 0, true);
    }

    /** The root mean square, in units of the spread. */
    private double change(Encoding encoding, int lag, int count, Seed seed) {
        List<Pair> pairs =
                pairs(examples.states(), lag, count, seed.child("change").random());
        return Math.sqrt(Moments.mean(Vectors.of(
                        pairs,
                        pair -> Math.pow(
                                Vectors.distance(encoding.encoded(pair.now), encoding.encoded(pair.later)), 2)))
                / encoding.encoded(pairs.get(0).now).length);
    }

    /** Each encoded pair's error counts by its length and not by its square, so that the gradient keeps its size as the errors fall. */
    private static Descent.Minibatch batch(Encoding encoding, List<Pair> pairs) {
        return new Descent.Minibatch(
                pairs.stream().map(pair -> encoding.input(pair.now)).toList(), (row, output) -> {
                    double[] error = Vectors.less(encoding.later(pairs.get(row).now, output), 1, pairs.get(row).later);
                    return Vectors.scaled(error, 1 / Math.max(Float.MIN_NORMAL, Vectors.norm(error)));
                });
    }

    /** Pairs of the examples. Large fields are taken as they are, since a convolution already treats most of their shifts alike. */
    private List<Pair> encoded(Encoding encoding, Places places, int lag, int count, UniformRandomProvider random) {
        if (!(encoding instanceof FieldEncoding) || system.simulator().dimension() <= MOST_SHIFTED) {
            return pairs(examples.states(), places, lag, count, random).stream()
                    .map(pair -> pair.encoded(encoding))
                    .collect(Collectors.toCollection(ArrayList::new));
        }
        return Stream.generate(() -> places.draw(random))
                .limit(count)
                .map(place -> new Pair(
                        remembered(encoding, place[0], place[1]), remembered(encoding, place[0], place[1] + lag)))
                .collect(Collectors.toCollection(ArrayList::new));
    }

    private double[] remembered(Encoding encoding, int run, int time) {
        double[] values = remembered.get(List.of(run, time));
        if (values == null) {
            values = encoding.encoded(examples.states().get(run).get(time));
            if ((long) remembered.size() * values.length < MOST_REMEMBERED) {
                remembered.put(List.of(run, time), values);
            }
        }
        return values;
    }

    private static Places even(List<List<double[]>> runs, int lag) {
        return random -> {
            int run = random.nextInt(runs.size());
            return new int[] {run, random.nextInt(runs.get(run).size() - lag)};
        };
    }

    /** Bursts are few and matter most, so a pair weighs 1/√(the count in its class of the observable): halfway to a flat law. */
    private Places emphasised(int lag) {
        List<List<double[]>> runs = examples.states();
        int each = runs.get(0).size() - lag;
        double[] observables =
                Vectors.joined(runs, run -> Vectors.of(run.subList(0, each), system.simulator()::observe));
        DoubleSummaryStatistics range = Arrays.stream(observables).summaryStatistics();
        int[] classes = Arrays.stream(observables)
                .mapToInt(q -> Math.min(
                        CLASSES - 1, (int) (CLASSES * (q - range.getMin()) / (range.getMax() - range.getMin()))))
                .toArray();
        int[] counts = new int[CLASSES];
        Arrays.stream(classes).forEach(own -> counts[own]++);
        SharedStateDiscreteSampler draws = GuideTableDiscreteSampler.of(
                Seed.of(0).random(),
                Arrays.stream(classes)
                        .mapToDouble(own -> 1 / Math.sqrt(counts[own]))
                        .toArray());
        return random -> {
            int place = draws.withUniformRandomProvider(random).sample();
            return new int[] {place / each, place % each};
        };
    }

    private List<Pair> pairs(List<List<double[]>> runs, int lag, int count, UniformRandomProvider random) {
        return pairs(runs, even(runs, lag), lag, count, random);
    }

    private List<Pair> pairs(
            List<List<double[]>> runs, Places places, int lag, int count, UniformRandomProvider random) {
        List<Pair> pairs = new ArrayList<>();
        while (pairs.size() < count) {
            int[] place = places.draw(random);
            List<double[]> run = runs.get(place[0]);
            int image = random.nextInt(images.order());
            pairs.add(new Pair(images.apply(image, run.get(place[1])), images.apply(image, run.get(place[1] + lag))));
        }
        return pairs;
    }
}
