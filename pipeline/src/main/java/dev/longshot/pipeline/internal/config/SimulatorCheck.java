package dev.longshot.pipeline.internal.config;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.SimulatorException;
import dev.longshot.dynamics.internal.Draws;
import dev.longshot.dynamics.internal.replay.Replays;
import dev.longshot.pipeline.internal.external.RestartProcess;
import dev.longshot.pipeline.internal.store.ModelVersions;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.internal.problem.SymmetryCheck;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/** Exercises a user's simulator for what every estimator assumes of it. Whole states are compared, where they can be seen. */
public record SimulatorCheck(SystemConfig system, Seed seed) {
    private static final int STATES = 4;
    /** If the first few runs all end alike, this many are made before the seed is taken to be ignored. */
    private static final int MANY_STATES = 64;

    private static final String EXCLUSIVE = "an advance takes the steps from FROM up to, but not including, TO";

    /** What was found to hold. Anything that does not is refused. */
    public List<String> run() {
        ArraySimulator simulator = system.simulator();
        int whole = simulator.steps();
        int few = Math.min(whole, 4);
        List<Seed> starts = starts(STATES);
        List<double[]> first = ends(starts, "noise", 0, whole);
        double[] finals = first.stream().mapToDouble(end -> end[0]).toArray();
        require(
                Arrays.stream(finals).allMatch(Double::isFinite),
                "a run to the horizon gave the observable " + Arrays.toString(finals));
        require(
                equal(first, ends(starts, "noise", 0, whole)),
                "the same seeds gave different results; take all randomness from the seed, and keep nothing between requests");
        List<double[]> early = ends(starts, "noise", 0, few);
        List<double[]> alone = ends(last(starts), "noise", 0, few);
        require(
                same(last(early), alone),
                "a state gave another result alone than in a batch; give each state its own random stream, from its own seed");
        steps();
        if (simulator.stochastic()) {
            require(
                    noiseFollowsTheSeed(STATES) || noiseFollowsTheSeed(MANY_STATES),
                    "it says that it is stochastic, but its steps ignore the seed; seed the generator anew from each line's seed");
        } else {
            require(
                    equal(first, ends(starts, "other", 0, whole)),
                    "it says that it is not stochastic, but its steps depend on the seed");
            List<double[]> resumed = ends(starts, "noise", 0, few / 2, few);
            require(
                    ModelVersions.same(early.get(0), resumed.get(0)),
                    "stopping halfway changed the result; " + EXCLUSIVE
                            + ", and the state must hold all that the next step needs, to full precision");
            require(
                    varies(first) || varies(ends(starts(MANY_STATES), "noise", 0)),
                    "every seed gave the same start, and the steps are not stochastic, so nothing in it is random; draw the start from the seed");
        }
        observing(starts);
        asymmetry().ifPresent(fault -> require(false, fault));
        if (system.guide().isPresent() && whole > 1) {
            guiding(starts, whole / 2);
        }
        Replays.of(simulator).ifPresent(this::draws);
        return List.of(
                "The simulator repeats itself for the same seeds, alone and in a batch, takes the steps that it is asked for, and reaches the horizon.",
                STATES + " runs ended at " + Arrays.toString(finals) + ".");
    }

    /** Refuses a simulator that takes more or fewer steps than it is asked for. That gives a wrong answer with no other sign. */
    public void steps() {
        ArraySimulator simulator = system.simulator();
        int at = simulator.steps() > 3 ? 1 : 0;
        List<double[]> states = simulator.startAll(starts(STATES));
        try {
            List<double[]> before = seen(states.stream().map(simulator::copy).toList());
            List<double[]> one = advanced(states, at, at + 1);
            if (simulator.steps() > 1 && same(before, one) && same(before, advanced(states, at + 1, at + 2))) {
                List<double[]> two = advanced(states, at, at + 2);
                // Rare jumps would not move every state.
                require(
                        IntStream.range(0, STATES).anyMatch(i -> ModelVersions.same(before.get(i), two.get(i))),
                        "an advance of one step changes nothing and one of two does, so it takes too few; "
                                + EXCLUSIVE);
            }
            // A loop that always takes one step at least is right whenever it is asked for any.
            Optional<List<double[]>> none = noSteps(states, at);
            require(
                    none.isEmpty() || same(before, none.get()) || same(none.get(), one),
                    "an advance of no steps changed the state, so it takes too many; " + EXCLUSIVE);
        } finally {
            states.forEach(simulator::release);
        }
    }

    /** Why a symmetry that the simulator claims does not hold, if one does not. */
    public Optional<String> asymmetry() {
        return SymmetryCheck.fault(system.simulator());
    }

    /** No estimator asks for no steps, so a program need not be able to take none. */
    private Optional<List<double[]>> noSteps(List<double[]> states, int at) {
        try {
            return Optional.of(advanced(states, at, at));
        } catch (SimulatorException
                | ArithmeticException
                | IllegalArgumentException
                | IndexOutOfBoundsException unusual) {
            return Optional.empty();
        }
    }

    private List<double[]> advanced(List<double[]> states, int from, int to) {
        List<double[]> copies = states.stream().map(system.simulator()::copy).toList();
        system.simulator().advance(copies, from, to, seed.child("steps")::child);
        return seen(copies);
    }

    /** From one start, other seeds must give other ends. */
    private boolean noiseFollowsTheSeed(int count) {
        ArraySimulator simulator = system.simulator();
        List<double[]> states = simulator.startAll(Collections.nCopies(count, seed));
        simulator.advance(states, 0, simulator.steps(), seed.child("apart")::child);
        return varies(seen(states));
    }

    private void observing(List<Seed> starts) {
        ArraySimulator simulator = system.simulator();
        List<double[]> states = simulator.startAll(starts);
        double before = simulator.observeAll(states)[0];
        if (simulator instanceof RestartProcess restart) {
            if (!simulator.stochastic()) {
                restart.cloner(0).perturb(0, List.of(new Cloner.Brood<>(states.get(0), before, states)), seed);
                require(
                        ModelVersions.same(before, simulator.observe(states.get(0))),
                        "'perturb' with the size 0 changed the observable");
            }
        } else {
            require(
                    ModelVersions.same(before, simulator.observe(states.get(0).clone())),
                    "'observe' disagrees with the observable that 'start' gave");
        }
        states.forEach(simulator::release);
    }

    private void guiding(List<Seed> starts, int step) {
        ArraySimulator simulator = system.simulator();
        List<double[]> states = simulator.startAll(starts);
        try {
            simulator.advance(states, 0, step, seed.child("guide")::child);
            double[] values = Behaviour.guided(system, states, step);
            require(
                    values.length == STATES && Arrays.stream(values).allMatch(Double::isFinite),
                    "its guide gave " + Arrays.toString(values) + " for " + STATES + " states at step " + step
                            + "; give one finite number for each");
            require(
                    ModelVersions.same(new double[] {values[STATES - 1]}, Behaviour.guided(system, last(states), step)),
                    "its guide gave two values for one state; let it depend on the state and the step alone");
        } finally {
            states.forEach(simulator::release);
        }
    }

    private void draws(Draws draws) {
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
                ModelVersions.same(new double[] {first[STATES - 1]}, draws.observables(last(runs))),
                "the same draws gave different results; in 'replay', take all randomness from the draws");
        if (draws.perStep() > 0 && !system.opaque()) {
            double[] start = draws.states(runs.subList(0, 1), new int[] {0})[0][0];
            require(
                    Arrays.stream(start).allMatch(Double::isFinite),
                    "a replay of no steps gave " + Arrays.toString(start) + "; it must take exactly TO steps");
        }
    }

    private List<Seed> starts(int count) {
        return IntStream.range(0, count).mapToObj(seed::child).toList();
    }

    /** What can be seen of each state after some advances. A state's noise follows from its own start, not from its place in the batch. */
    private List<double[]> ends(List<Seed> starts, String noise, int... stops) {
        ArraySimulator simulator = system.simulator();
        List<double[]> states = simulator.startAll(starts);
        for (int k = 1; k < stops.length; k++) {
            int leg = k;
            IntFunction<Seed> seeds = i -> starts.get(i).child(noise).child(leg);
            if (stops[k] > stops[k - 1]) {
                simulator.advance(states, stops[k - 1], stops[k], seeds);
            }
        }
        return seen(states);
    }

    /** Each state's observable, and its values unless it is a file. The states are released. */
    private List<double[]> seen(List<double[]> states) {
        double[] observables = system.simulator().observeAll(states);
        List<double[]> seen = IntStream.range(0, states.size())
                .mapToObj(i -> ArrayUtils.addFirst(system.opaque() ? new double[0] : states.get(i), observables[i]))
                .toList();
        states.forEach(system.simulator()::release);
        return seen;
    }

    /** The last of a batch, as a batch of its own. */
    private static <T> List<T> last(List<T> batch) {
        return batch.subList(STATES - 1, STATES);
    }

    private static boolean varies(List<double[]> ends) {
        return ends.stream().anyMatch(end -> !Arrays.equals(end, ends.get(0)));
    }

    private static boolean equal(List<double[]> first, List<double[]> second) {
        return Arrays.deepEquals(first.toArray(), second.toArray());
    }

    private static boolean same(List<double[]> first, List<double[]> second) {
        return IntStream.range(0, first.size()).allMatch(i -> ModelVersions.same(first.get(i), second.get(i)));
    }

    private void require(boolean holds, String problem) {
        if (!holds) {
            throw system.timeStep().error(problem);
        }
    }
}
