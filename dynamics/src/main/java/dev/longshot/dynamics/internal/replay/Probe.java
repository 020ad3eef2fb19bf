package dev.longshot.dynamics.internal.replay;

import dev.longshot.dynamics.Model;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.internal.Draws;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.random.RandomGenerator;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/** Learns from a few runs whether a model can be replayed, and how many draws its start and its steps take. */
final class Probe {
    /** Fixed, so that a model's layout is the same in every job. */
    private static final Seed SEED = Seed.of(0).child("probe");

    private static final int RUNS = 4;

    /** A run shows many steps but one start, so more starts are tried. */
    private static final int STARTS = 32;

    private Probe() {}

    static Optional<Draws> draws(Model model) {
        try {
            return reproduced(model) ? measured(model) : Optional.empty();
        } catch (RuntimeException | AssertionError e) {
            // A model that steps whole batches may leave step as a stub. A real failure recurs in its ordinary runs.
            return Optional.empty();
        }
    }

    /** Whether the methods that estimators call give, bit for bit, what the two with a generator do. */
    private static boolean reproduced(Model model) {
        List<Seed> seeds = List.of(SEED.child("first"), SEED.child("second"));
        for (int first = 0, batch = Math.max(1, Math.min(model.batch(), 2)); first < seeds.size(); first += batch) {
            if (!reproduced(model, seeds.subList(first, first + batch))) {
                return false;
            }
        }
        return true;
    }

    private static boolean reproduced(Model model, List<Seed> seeds) {
        List<double[]> states = model.startAll(seeds);
        double[][] expected = new double[seeds.size()][];
        for (int i = 0; i < expected.length; i++) {
            RandomGenerator start = seeds.get(i).random()::nextLong;
            expected[i] = model.start(start);
            if (!Arrays.equals(expected[i], states.get(i)) || !Arrays.equals(expected[i], model.start(seeds.get(i)))) {
                return false;
            }
            RandomGenerator steps = seeds.get(i).child(0).random()::nextLong;
            for (int step = 0; step < model.steps(); step++) {
                model.step(expected[i], step, steps);
            }
        }
        model.advance(states, 0, model.steps(), i -> seeds.get(i).child(0));
        return Arrays.deepEquals(expected, states.toArray(double[][]::new));
    }

    private static Optional<Draws> measured(Model model) {
        ContinuousSampler normal = ZigguratSampler.NormalizedGaussian.of(SEED.random());
        AtomicLong drawn = new AtomicLong();
        RandomGenerator random = new NormalScores(() -> {
            drawn.incrementAndGet();
            return normal.sample();
        });
        long atStart = 0;
        // A model that says it is stochastic may draw only in states that no probe reaches.
        long perStep = model.stochastic() ? 1 : 0;
        for (int run = 0; run < STARTS; run++) {
            double[] state = model.start(random);
            atStart = Math.max(atStart, drawn.getAndSet(0));
            for (int step = 0; run < RUNS && step < model.steps(); step++) {
                model.step(state, step, random);
                perStep = Math.max(perStep, drawn.getAndSet(0));
            }
            if (atStart + (double) perStep * model.steps() > Replays.MAX_COUNT) {
                return Optional.empty();
            }
        }
        return Optional.of(new ModelDraws(model, (int) atStart, (int) perStep));
    }
}
