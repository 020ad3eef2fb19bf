package dev.longshot.pipeline.internal.config;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.SimulatorException;
import dev.longshot.dynamics.internal.Draws;
import dev.longshot.dynamics.internal.replay.Replays;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/** A few seeded runs of a user's simulator, by which a change to it shows wherever that was made. */
public final class Behaviour {
    /** The same for every run, so that the record does not depend on the configuration's seed. */
    private static final Seed SEED = Seed.of(0).child("behaviour");

    private static final int RUNS = 3;
    /** Runs on widened draws, which go where a change to a rare branch would be. */
    private static final double[] WIDTHS = {2, 3};
    /** The values of a state that are kept, evenly spread. */
    private static final int KEPT_VALUES = 32;

    /** The copies of a run that is steered into the tail, and how often the best is chosen. */
    private static final int COPIES = 4;

    private static final int CHOICES = 16;

    /** Where there is no noise to steer by: the widths of further draws. */
    private static final double[] FAR_WIDTHS = {5, -5};

    /** States are observed this many times as far from another as they are. */
    private static final double[] STRETCHES = {4, -4, 12, -12};

    private Behaviour() {}

    /** The most trajectories that a job spends on this at its start. */
    static int cost(SystemConfig system) {
        return system.outside().filter(SystemConfig.Outside::replay).isEmpty()
                ? 0
                : RUNS + WIDTHS.length + (system.simulator().stochastic() ? COPIES : FAR_WIDTHS.length);
    }

    /** The observables and some of the states' values, at the start, halfway and at the horizon; and a guide's values halfway. */
    public static double[] of(SystemConfig system) {
        ArraySimulator simulator = system.simulator();
        DoubleStream.Builder seen = DoubleStream.builder();
        List<double[]> states = simulator.startAll(
                IntStream.range(0, RUNS).mapToObj(SEED::child).toList());
        int[] stops = {0, 0, simulator.steps() / 2, simulator.steps()};
        for (int k = 1; k < stops.length; k++) {
            if (stops[k] > stops[k - 1]) {
                simulator.advance(
                        states, stops[k - 1], stops[k], SEED.child("noise").child(k)::child);
            }
            Arrays.stream(simulator.observeAll(states)).forEach(seen);
            states.stream()
                    .filter(state -> !system.opaque())
                    .forEach(state -> IntStream.iterate(
                                    0, j -> j < state.length, j -> j + (state.length - 1) / KEPT_VALUES + 1)
                            .forEach(j -> seen.add(state[j])));
            if (stops[k] > 0 && stops[k] < simulator.steps()) {
                Arrays.stream(guided(system, states, stops[k])).forEach(seen);
            }
        }
        states.forEach(simulator::release);
        Replays.of(simulator)
                .ifPresent(draws -> Arrays.stream(WIDTHS).forEach(width -> seen.add(widened(draws, width))));
        return seen.build().toArray();
    }

    /**
     * The same where the event is: along a run that is steered far into its tail, or else from wider draws; and at states far out.
     *
     * @param sign 1 for the upper tail, and −1 for the lower
     */
    public static double[] inTail(SystemConfig system, double sign) {
        ArraySimulator simulator = system.simulator();
        DoubleStream.Builder seen = DoubleStream.builder();
        if (!simulator.stochastic()) {
            Replays.of(simulator)
                    .ifPresent(draws -> Arrays.stream(FAR_WIDTHS).forEach(width -> seen.add(widened(draws, width))));
        }
        List<double[]> states = new ArrayList<>(simulator.startAll(
                IntStream.range(0, COPIES).mapToObj(SEED::child).toList()));
        seen.add(orNaN(() -> {
            for (int choice = 0; choice < CHOICES && simulator.stochastic(); choice++) {
                steer(simulator, states, choice, sign, seen);
            }
            return 0;
        }));
        for (int k = 0; k < STRETCHES.length && !system.opaque(); k++) {
            double[] far = Vectors.less(states.get(0), STRETCHES[k], Vectors.less(states.get(0), 1, states.get(1)));
            seen.add(orNaN(() -> simulator.observe(far)));
        }
        states.forEach(simulator::release);
        return seen.build().toArray();
    }

    /** Copies the most extreme state over the others, and advances them all. */
    private static void steer(
            ArraySimulator simulator, List<double[]> states, int choice, double sign, DoubleStream.Builder seen) {
        int from = (int) ((long) choice * simulator.steps() / CHOICES);
        int to = (int) ((choice + 1L) * simulator.steps() / CHOICES);
        if (to == from) {
            return;
        }
        double[] observables = simulator.observeAll(states);
        int best = IntStream.range(0, COPIES)
                .reduce((one, other) -> sign * observables[other] > sign * observables[one] ? other : one)
                .orElseThrow();
        IntStream.range(0, COPIES)
                .filter(i -> i != best)
                .forEach(i -> states.set(i, simulator.copyOver(states.get(best), states.get(i))));
        simulator.advance(states, from, to, SEED.child("steered").child(choice)::child);
        Arrays.stream(simulator.observeAll(states)).forEach(seen);
    }

    /** What the system's guide gives for copies of some states; nothing if it has none. */
    static double[] guided(SystemConfig system, List<double[]> states, int step) {
        ArraySimulator simulator = system.simulator();
        return system.guide()
                .map(guide -> {
                    List<double[]> copies = states.stream().map(simulator::copy).toList();
                    try {
                        return guide.guideAll(copies, step);
                    } finally {
                        copies.forEach(simulator::release);
                    }
                })
                .orElseGet(() -> new double[0]);
    }

    private static double widened(Draws draws, double width) {
        double[] run = ZigguratSampler.NormalizedGaussian.of(SEED.child("draws").random())
                .samples(draws.count())
                .map(draw -> width * draw)
                .toArray();
        return orNaN(() -> draws.observables(List.of(run))[0]);
    }

    /** A model may fail that far out, which is then part of its behaviour. */
    private static double orNaN(DoubleSupplier call) {
        try {
            return call.getAsDouble();
        } catch (SimulatorException
                | ArithmeticException
                | IllegalArgumentException
                | IllegalStateException
                | IndexOutOfBoundsException outOfRange) {
            return Double.NaN;
        }
    }
}
