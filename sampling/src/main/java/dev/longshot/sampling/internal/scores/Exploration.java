package dev.longshot.sampling.internal.scores;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.BlowUpException;
import dev.longshot.sampling.Checkpoints;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.Resampler;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.LogWeights;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.paths.Lineages;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.Stepper;
import dev.longshot.sampling.internal.population.Parentage;
import dev.longshot.sampling.internal.population.Straying;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * A weighted ensemble (Huber and Kim, 1996) that is run to learn a score from. At each stop, part of the offspring go where the
 * score so far sends them, and the rest are spread evenly over how rare each variable's value is. So it reaches far out along
 * every variable, also where the observable shows nothing yet, and its weights still give the system's own law.
 *
 * @param stops the steps of the selections, and last the horizon
 * @param founders the particles before the first stop
 * @param particles those after it
 * @param wholeStates whether states are kept and each variable is explored, or the height alone
 * @param cloner for every offspring but a parent's first; with whole states, for all
 */
record Exploration(
        ArraySimulator simulator,
        int sign,
        int[] stops,
        int founders,
        int particles,
        Cloner<double[]> cloner,
        boolean wholeStates,
        Workers workers) {
    /** The classes of rarity are this wide, in the logarithm of the probability. */
    private static final double CLASS_WIDTH = 1.5;
    /** With more variables than this, each would get too few particles to go anywhere. */
    static final int MOST_EXPLORED = 16;
    /** The share of the offspring that follow the score, once there is one. */
    private static final double GUIDED = 0.7;
    /** How far out the first round goes, in probability. */
    private static final double FIRST_RAREST = 1e-12;

    /**
     * The particles at one stop.
     *
     * @param states empty unless whole states are kept
     * @param parents each one's index at the stop before
     */
    record Slice(double[][] states, double[] heights, double[] weights, int[] parents) {
        /** The same particles, with one side of a variable as their height. */
        Slice along(int variable, int sign) {
            double[] values = Vectors.tabulate(states.length, i -> height(sign, states[i][variable]));
            return new Slice(states, values, weights, parents);
        }

        static void write(Packet packet, Slice slice) {
            packet.addRows(slice.states)
                    .add(slice.heights)
                    .add(slice.weights)
                    .add(Arrays.stream(slice.parents).asDoubleStream().toArray());
        }

        static Slice read(Packet packet) {
            return new Slice(packet.nextRows(), packet.next(), packet.next(), indices(packet.next()));
        }

        private static int[] indices(double[] values) {
            return Arrays.stream(values).mapToInt(index -> (int) index).toArray();
        }
    }

    /** The logarithm of a particle's promise at a stop. */
    interface Guide {
        /** Those of the selections. */
        int[] steps();

        double at(int stop, double[] state, double height);
    }

    /** What rounds have taught: a guide, and the least probability that is still worth exploring. */
    record Lesson<T extends Guide>(T guide, double rarest) {}

    /** Runs rounds, each guided by what all those before it taught, and can go on after any of them. */
    <T extends Guide> Stage.Done<T> rounds(int count, Seed seed, Function<List<List<Slice>>, Lesson<T>> teacher) {
        Checkpoints checkpoints = workers.ledger().checkpoints(seed);
        List<List<Slice>> rounds = checkpoints
                .latest()
                .map(saved -> saved.values().<List<Slice>>nextAll(round -> round.nextAll(Slice::read)))
                .orElseGet(ArrayList::new);
        int repeated = 0;
        while (rounds.size() < count) {
            Optional<Lesson<T>> lesson = rounds.isEmpty() ? Optional.empty() : Optional.of(teacher.apply(rounds));
            double rarest = lesson.map(Lesson::rarest).orElse(FIRST_RAREST);
            Optional<Guide> guide = lesson.map(Lesson::guide);
            Seed own = seed.child(rounds.size());
            try {
                rounds.add(run(guide, rarest, own));
            } catch (BlowUpException e) {
                if (!(cloner instanceof Straying)) {
                    throw e;
                }
                // Every particle was lost. Exact copies teach less, and blow up only if the system does.
                rounds.add(new Exploration(
                                simulator, sign, stops, founders, particles, Cloner.none(), wholeStates, workers)
                        .run(guide, rarest, own));
                repeated++;
            }
            checkpoints.offer(() -> new Checkpoints.Saved(
                    rounds.size() * steps(),
                    new Packet().addAll(rounds, (packet, round) -> packet.addAll(round, Slice::write))));
        }
        checkpoints.finish();
        return new Stage.Done<>(teacher.apply(rounds).guide(), (count + repeated) * steps());
    }

    /** The steps of all the stops but the horizon. */
    int[] selections() {
        return Arrays.copyOf(stops, stops.length - 1);
    }

    /** A table for each stop, from all the rounds. */
    List<DepthTable> tables(List<List<Slice>> rounds) {
        return workers.map(stops.length, stop -> DepthTable.of(slices(rounds, stop)));
    }

    /** Every round's slice at one stop. */
    static List<Slice> slices(List<List<Slice>> rounds, int stop) {
        return rounds.stream().map(round -> round.get(stop)).toList();
    }

    /** Those of one round. */
    long steps() {
        return (long) founders * stops[0] + (long) particles * (simulator.steps() - stops[0]);
    }

    /** One round, as a slice for each stop. */
    List<Slice> run(Optional<Guide> guide, double rarest, Seed seed) {
        return run(guide, rarest, Optional.empty(), seed);
    }

    /** The same with the particles' paths. */
    List<Slice> run(Optional<Guide> guide, double rarest, Optional<Lineages> lineages, Seed seed) {
        Stepper stepper = new Stepper(simulator, workers);
        List<double[]> states = stepper.start(founders, seed.child("start"));
        double[] weights =
                DoubleStream.generate(() -> 1.0 / founders).limit(founders).toArray();
        int[] parents = new int[founders];
        List<Slice> slices = new ArrayList<>();
        Predicate<double[]> astray = astray();
        try {
            for (int k = 0; ; k++) {
                double[] observables = advance(
                        stepper, states, k, lineages, seed.child("noise").child(k));
                Slice slice = slice(states, observables, weights, parents, stops[k], astray);
                slices.add(slice);
                if (k == stops.length - 1) {
                    return slices;
                }
                double[] shares = shares(slice, states, k, guide, rarest);
                parents = parents(shares, seed.child("resample").child(k).random());
                if (lineages.isPresent()) {
                    lineages.get().reproduce(parents);
                }
                weights = Arrays.stream(parents)
                        .mapToDouble(parent -> slice.weights[parent] / (particles * shares[parent]))
                        .toArray();
                states = offspring(
                        states,
                        observables,
                        parents,
                        stops[k],
                        seed.child("clone").child(k));
            }
        } finally {
            states.forEach(simulator::release);
        }
    }

    /** Takes the states to a stop, and gives their observables. */
    private double[] advance(
            Stepper stepper, List<double[]> states, int stop, Optional<Lineages> lineages, Seed noise) {
        int first = stop == 0 ? 0 : stops[stop - 1];
        Lineages.Segment segment = (from, to) -> stepper.advance(
                states, from, to, from == first ? noise : noise.child("from").child(from));
        lineages.filter(any -> stop == 0)
                .ifPresent(paths -> paths.begin(segment.advance(0, 0), states::get, paths.recorder()::follows));
        return lineages.map(paths -> paths.advance(first, stops[stop], segment, states::get))
                .orElseGet(() -> segment.advance(first, stops[stop]));
    }

    @SuppressWarnings("unchecked") // A cloner's strays are its own states.
    private Predicate<double[]> astray() {
        return cloner instanceof Straying<?> straying ? ((Straying<double[]>) straying).astray() : state -> false;
    }

    /** A particle that blew up or left the attractor, far out where exploring sent it, has no weight from here on. */
    private Slice slice(
            List<double[]> states,
            double[] observables,
            double[] weights,
            int[] parents,
            int step,
            Predicate<double[]> astray) {
        double[] heights = Vectors.tabulate(
                observables.length,
                i -> astray.test(states.get(i)) ? Double.NEGATIVE_INFINITY : height(sign, observables[i]));
        if (Moments.max(heights) == Double.NEGATIVE_INFINITY) {
            throw new BlowUpException(observables[0], step * simulator.timeStep());
        }
        return new Slice(
                wholeStates ? states.stream().map(double[]::clone).toArray(double[][]::new) : new double[0][],
                heights,
                Vectors.tabulate(heights.length, i -> Double.isFinite(heights[i]) ? weights[i] : 0),
                parents);
    }

    private static double height(int sign, double value) {
        return Double.isFinite(value) ? sign * value : Double.NEGATIVE_INFINITY;
    }

    /** Each particle's expected share of the offspring. */
    private double[] shares(Slice slice, List<double[]> states, int stop, Optional<Guide> guide, double rarest) {
        List<double[]> axes = new ArrayList<>();
        for (int j = 0; wholeStates && simulator.dimension() <= MOST_EXPLORED && j < simulator.dimension(); j++) {
            int variable = j;
            axes.add(Vectors.of(states, state -> state[variable]));
        }
        double[] shares = byRarity(slice.heights, slice.weights, false, rarest);
        workers.map(axes.size(), j -> byRarity(axes.get(j), slice.weights, true, rarest))
                .forEach(along -> Vectors.add(shares, 2.0 / axes.size(), along));
        double[] even = Vectors.scaled(shares, 1 / Arrays.stream(shares).sum());
        if (guide.isEmpty()) {
            return even;
        }
        double[] logs = Vectors.tabulate(
                even.length,
                i -> slice.weights[i] > 0
                        ? StrictMath.log(slice.weights[i])
                                + guide.orElseThrow().at(stop, states.get(i), slice.heights[i])
                        : Double.NEGATIVE_INFINITY);
        return Vectors.less(Vectors.scaled(even, 1 - GUIDED), -GUIDED / even.length, new LogWeights(logs).relative());
    }

    /** Equal shares for each class of rarity that is occupied, and within a class by weight. */
    private static double[] byRarity(double[] values, double[] weights, boolean bothSides, double rarest) {
        int[] order = DepthTable.descending(values);
        int classes = (int) (-StrictMath.log(rarest) / CLASS_WIDTH) + 1;
        int[] member = new int[values.length];
        for (int side = 0; side < (bothSides ? 2 : 1); side++) {
            double beyond = 0;
            int rank = classes - 1;
            double edge = StrictMath.exp(-CLASS_WIDTH * rank);
            for (int from = 0, to = 0; from < order.length; from = to) {
                IntUnaryOperator at = side == 0 ? i -> order[i] : i -> order[order.length - 1 - i];
                do {
                    beyond += weights[at.applyAsInt(to++)];
                } while (to < order.length && values[at.applyAsInt(to)] == values[at.applyAsInt(from)]);
                while (rank > 0 && beyond > edge) {
                    edge = StrictMath.exp(-CLASS_WIDTH * --rank);
                }
                for (int i = from; i < to && rank > 0; i++) {
                    member[at.applyAsInt(i)] = side * classes + rank;
                }
            }
        }
        double[] mass = new double[2 * classes];
        IntStream.range(0, values.length).forEach(i -> mass[member[i]] += weights[i]);
        long occupied = Arrays.stream(mass).filter(own -> own > 0).count();
        return Vectors.tabulate(
                values.length, i -> weights[i] > 0 ? weights[i] / mass[member[i]] / (double) occupied : 0);
    }

    private int[] parents(double[] shares, UniformRandomProvider random) {
        double[] padded = Arrays.copyOf(Vectors.scaled(shares, particles), particles);
        return Parentage.of(Resampler.systematic().offspring(padded, random)).parents();
    }

    private List<double[]> offspring(List<double[]> states, double[] observables, int[] parents, int step, Seed seed) {
        List<double[]> next = Arrays.stream(parents)
                .mapToObj(parent -> simulator.copy(states.get(parent)))
                .toList();
        List<Cloner.Brood<double[]>> broods = new ArrayList<>();
        for (int from = 0, to = 0; from < parents.length; from = to) {
            while (to < parents.length && parents[to] == parents[from]) {
                to++;
            }
            List<double[]> clones = next.subList(wholeStates ? from : from + 1, to);
            broods.add(new Cloner.Brood<>(states.get(parents[from]), observables[parents[from]], clones));
        }
        cloner.perturb(step * simulator.timeStep(), broods, seed);
        states.forEach(simulator::release);
        return next;
    }
}
