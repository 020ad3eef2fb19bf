package dev.longshot.pipeline.internal.config;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.internal.Draws;
import dev.longshot.dynamics.internal.replay.Replays;
import dev.longshot.pipeline.internal.external.RestartProcess;
import dev.longshot.sampling.Cloner;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/** Exercises a user's simulator for what every estimator assumes of it. */
public record SimulatorCheck(SystemConfig system, Seed seed) {
    private static final int STATES = 3;

    /** Observables that differ by less than this share are the same but for rounding. */
    private static final double ROUNDING = 1e-9;

    /** What was found to hold. Anything that does not is refused. */
    public List<String> run() {
        ArraySimulator simulator = system.simulator();
        int steps = Math.min(simulator.steps(), 4);
        List<Seed> starts = IntStream.range(0, STATES).mapToObj(seed::child).toList();
        double[] first = finals(starts, "noise", 0, steps);
        require(
                Arrays.equals(first, finals(starts, "noise", 0, steps)),
                "the same seeds gave different results; take all randomness from the seed, and keep nothing between requests");
        require(
                same(first[0], finals(starts.subList(0, 1), "noise", 0, steps)[0]),
                "a state gave another result alone than in a batch; give each state its own random stream");
        boolean varies = !Arrays.equals(first, finals(starts, "other", 0, steps));
        require(
                simulator.stochastic() || !varies,
                "it says that it is not stochastic, but its steps depend on the seed");
        if (!simulator.stochastic()) {
            require(
                    same(first[0], finals(starts, "noise", 0, steps / 2, steps)[0]),
                    "stopping halfway changed the result; the state must hold all that the next step needs, to full precision");
        }
        double[] whole = finals(starts, "noise", 0, simulator.steps());
        require(
                Arrays.stream(whole).allMatch(Double::isFinite),
                "a run to the horizon gave the observable " + Arrays.toString(whole));
        List<double[]> states = simulator.startAll(starts);
        double[] before = simulator.observeAll(states);
        if (simulator instanceof RestartProcess restart) {
            if (!simulator.stochastic()) {
                restart.cloner(0).perturb(0, List.of(new Cloner.Brood<>(states.get(0), before[0], states)), seed);
                require(
                        same(before[0], simulator.observe(states.get(0))),
                        "'perturb' with the size 0 changed the observable");
            }
        } else {
            require(
                    same(before[0], simulator.observe(states.get(0).clone())),
                    "'observe' disagrees with the observable that 'start' gave");
        }
        states.forEach(simulator::release);
        Replays.of(simulator).ifPresent(this::checkDraws);
        return List.of(
                "The simulator repeats itself for the same seeds, alone and in a batch, and reaches the horizon.",
                Arrays.stream(whole).distinct().count() > 1
                        ? "Three runs ended at " + Arrays.toString(whole) + "."
                        : "Every seed ended at " + whole[0] + ", so nothing in it may be random.");
    }

    private void checkDraws(Draws draws) {
        ContinuousSampler normal =
                ZigguratSampler.NormalizedGaussian.of(seed.child("draws").random());
        List<double[]> runs = Stream.generate(
                        () -> normal.samples(draws.count()).toArray())
                .limit(STATES)
                .toList();
        double[] first = draws.observables(runs);
        require(
                Arrays.stream(first).allMatch(Double::isFinite),
                "runs on given draws gave the observables " + Arrays.toString(first));
        require(
                same(first[STATES - 1], draws.observables(runs.subList(STATES - 1, STATES))[0]),
                "the same draws gave different results; in 'replay', take all randomness from the draws");
    }

    private double[] finals(List<Seed> starts, String noise, int... stops) {
        ArraySimulator simulator = system.simulator();
        List<double[]> states = simulator.startAll(starts);
        for (int i = 1; i < stops.length; i++) {
            if (stops[i] > stops[i - 1]) {
                simulator.advance(
                        states, stops[i - 1], stops[i], seed.child(noise).child(i)::child);
            }
        }
        double[] observables = simulator.observeAll(states);
        states.forEach(simulator::release);
        return observables;
    }

    private static boolean same(double a, double b) {
        return Math.abs(a - b) <= ROUNDING * Math.max(Math.abs(a), Math.abs(b));
    }

    private void require(boolean holds, String problem) {
        if (!holds) {
            throw system.timeStep().error(problem);
        }
    }
}
