package dev.longshot.pipeline.internal.config;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.SimulatorException;
import dev.longshot.dynamics.internal.Draws;
import dev.longshot.dynamics.internal.replay.Replays;
import java.util.Arrays;
import java.util.List;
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

    private Behaviour() {}

    /** The most trajectories that a job spends on this at its start. */
    static int cost(SystemConfig system) {
        return system.outside().filter(SystemConfig.Outside::replay).isEmpty() ? 0 : RUNS + WIDTHS.length;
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

    /** A model may fail that far out, which is then part of its behaviour. */
    private static double widened(Draws draws, double width) {
        double[] run = ZigguratSampler.NormalizedGaussian.of(SEED.child("draws").random())
                .samples(draws.count())
                .map(draw -> width * draw)
                .toArray();
        try {
            return draws.observables(List.of(run))[0];
        } catch (SimulatorException
                | ArithmeticException
                | IllegalArgumentException
                | IllegalStateException
                | IndexOutOfBoundsException outOfRange) {
            return Double.NaN;
        }
    }
}
