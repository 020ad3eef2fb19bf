package dev.longshot.sampling.internal.particles;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Lorenz96;
import dev.longshot.dynamics.Model;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Symmetry;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.along.PathEvent;
import dev.longshot.sampling.internal.along.PathRules;
import dev.longshot.sampling.internal.along.Propagator;
import dev.longshot.sampling.internal.along.Run;
import dev.longshot.sampling.internal.emulation.Rehearser;
import dev.longshot.sampling.internal.emulation.StandIn;
import dev.longshot.sampling.internal.emulation.StateMap;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.plan.PairedTest;
import dev.longshot.sampling.internal.plan.Setting;
import dev.longshot.sampling.internal.plan.Stage;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;

/** What a steered population does on its emulator. */
class RehearsalTest {
    private static final Workers WORKERS = Workers.of(2);

    /** A standard normal value that never changes. */
    private static final class Still implements Model {
        @Override
        public int steps() {
            return 4;
        }

        @Override
        public double timeStep() {
            return 1;
        }

        @Override
        public boolean stochastic() {
            return false;
        }

        @Override
        public double[] start(RandomGenerator random) {
            return new double[] {random.nextGaussian()};
        }

        @Override
        public void step(double[] x, int step, RandomGenerator random) {}

        @Override
        public double observe(double[] x) {
            return x[0];
        }
    }

    private static PathRules rules(ArraySimulator system, PathEvent event) {
        return new PathRules(system, event, Levels.bare(Event.above(Double.MAX_VALUE)), 0, Setting.named("event"));
    }

    private static PairedTest tested(double kick) {
        Cloner<double[]> shift = (time, broods, seed) -> {
            broods.forEach(brood -> brood.clones().forEach(clone -> clone[0] += kick));
            return List.of();
        };
        KickTest test = new KickTest(
                rules(new Still(), PathEvent.atHorizon(Event.above(3), 4)),
                Event.above(3),
                new double[] {1, 3},
                runs -> Optional.of(shift));
        Stage.Done<PairedTest> done = test.run(40, kick, Seed.of(1), WORKERS);
        assertEquals(40 * KickTest.GROUP * 7, done.steps());
        return done.value();
    }

    /** The margin is over ten of its standard errors. */
    @Test
    void thePairedTestMeasuresAKnownShiftAndDoubtsTheEstimate() {
        Estimate estimate = new Estimate(3, 1e-3, 1e-4, 8e-4, 1.2e-3, List.of());
        PairedTest shifted = tested(0.1);

        assertEquals(0.2, shifted.shift(), 0.03);
        assertFalse(new Rehearsed(Rehearser.Learned.NOTHING, Optional.of(shifted))
                .judged(estimate)
                .reliable());
        assertEquals(estimate, new Rehearsed(Rehearser.Learned.NOTHING, Optional.of(tested(0))).judged(estimate));
    }

    @Test
    void aScoreSharesOutTheTriesAndKeepsEachWeight() {
        PathRules rules = rules(new Still(), PathEvent.atHorizon(Event.above(3), 4));
        List<Particle> particles = new Batches(rules, Optional.empty(), WORKERS)
                .start(50, founder -> false, Seed.of(1)).stream()
                        .map(run -> new Particle(run, new double[1]))
                        .toList();
        Rehearser.Learned learned = new Rehearser.Learned(
                Optional.empty(), Optional.of(states -> Vectors.of(states, state -> 2 * state[0])), "");
        Steering steering = new Steering(
                new Outlook(new Still(), rules, new Grid(1, 4), 1, Double::isFinite, 0),
                100,
                1,
                0,
                1,
                new Rehearsed(learned, Optional.empty()));

        List<Particle> shared = steering.shared(0, particles);

        double[] weights = new double[50];
        shared.forEach(part -> weights[part.run.founder] += Math.exp(part.run.logWeight));
        assertArrayEquals(Vectors.tabulate(50, any -> 1), weights, 1e-12);
        assertTrue(Moments.mean(Vectors.of(shared, part -> part.run.state[0])) > 0.5);
        assertEquals(particles, steering.shared(1, particles));
    }

    @Test
    void aRunOfTheStandInThatBlowsUpGoesOnFromATrueState() {
        ArraySimulator doubling = new StateMap(new Still(), 1) {
            @Override
            protected void apply(List<double[]> states, int times) {
                states.forEach(state -> state[0] = state[0] < 0 ? Double.NaN : Math.scalb(state[0], times));
            }
        };
        List<double[]> states = List.of(new double[] {1}, new double[] {-1}, new double[] {9});

        new StandIn(doubling, Symmetry.NONE, 2, new double[][] {{1}, {2}}, new double[][] {{3}})
                .advance(states, 0, 2, Seed::of);

        assertArrayEquals(new double[] {4, 3, 3}, Vectors.of(states, state -> state[0]));
    }

    @Test
    void aClonerIsToldThePresentObservableAndNotTheMeanOfItsWindow() {
        ArraySimulator ring = Lorenz96.of(20, 8, 0.01, 6);
        PathEvent event = new PathEvent(
                PathEvent.Kind.ANY_TIME, Event.above(20), 0, Optional.empty(), Optional.empty(), false, false, 2);
        Propagator propagator = new Propagator(rules(ring, event), Seed.of(1), Double.POSITIVE_INFINITY, WORKERS);
        List<Run> runs = propagator.start(16, false);
        propagator.move(runs, 450, Propagator.NEVER);

        List<Double> told = new ArrayList<>();
        Cloner<double[]> listening = (time, broods, seed) -> {
            broods.forEach(brood -> told.add(brood.observable()));
            return List.of();
        };

        propagator.copies(runs, Optional.of(listening));

        assertArrayEquals(Vectors.of(runs, run -> ring.observe(run.state)), Vectors.of(told, value -> value), 1e-12);
    }
}
