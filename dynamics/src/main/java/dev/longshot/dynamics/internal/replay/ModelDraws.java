package dev.longshot.dynamics.internal.replay;

import dev.longshot.dynamics.Model;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.internal.Draws;
import dev.longshot.dynamics.internal.SteppingCursor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.jspecify.annotations.Nullable;

/**
 * A model's runs, with a block of draws for the start and one for each step, so that a step which takes more or fewer shifts no
 * other. Beyond its block, a step reads a stream named by a hash of all the run's draws: the run is still a function of them,
 * and the law does not depend on the blocks' sizes.
 */
record ModelDraws(Model model, int atStart, int perStep) implements Draws {
    @Override
    public int count() {
        return atStart + perStep * model.steps();
    }

    @Override
    public double[] observables(List<double[]> draws) {
        double[] observables = new double[draws.size()];
        int batch = Math.max(1, Math.min(model.batch(), draws.size()));
        for (int first = 0; first < draws.size(); first += batch) {
            List<double[]> ends = new ArrayList<>();
            for (double[] run : draws.subList(first, Math.min(draws.size(), first + batch))) {
                ends.add(new Run(run).reach(model.steps()));
            }
            System.arraycopy(model.observeAll(ends), 0, observables, first, ends.size());
        }
        return observables;
    }

    @Override
    public double[][][] states(List<double[]> draws, int[] steps) {
        double[][][] seen = new double[draws.size()][steps.length][];
        for (int i = 0; i < seen.length; i++) {
            Run run = new Run(draws.get(i));
            for (int k = 0; k < steps.length; k++) {
                seen[i][k] = run.reach(steps[k]).clone();
            }
        }
        return seen;
    }

    @Override
    public Cursor follow(List<double[]> draws, int horizon) {
        List<Run> all = draws.stream().map(run -> new Run(run)).toList();
        return new SteppingCursor(
                all.stream().map(run -> run.state).toList(),
                (step, runs, states) ->
                        Arrays.stream(runs).forEach(run -> all.get(run).reach(step + 1)));
    }

    /** A run that reads its draws one block after another. */
    private final class Run {
        private final double[] draws;
        private final RandomGenerator random = new NormalScores(this::nextDraw);
        private final double[] state;
        private int step;
        private int blocks;
        private int next;
        private int end;
        private @Nullable Seed hash;
        private @Nullable ContinuousSampler beyond;

        Run(double[] draws) {
            this.draws = draws;
            openBlock(atStart);
            state = model.start(random);
        }

        double[] reach(int to) {
            for (; step < to; step++) {
                openBlock(perStep);
                model.step(state, step, random);
            }
            return state;
        }

        private void openBlock(int size) {
            blocks++;
            next = end;
            end += size;
            beyond = null;
        }

        private double nextDraw() {
            if (next < end) {
                return draws[next++];
            }
            if (beyond == null) {
                beyond = ZigguratSampler.NormalizedGaussian.of(
                        hash().child(blocks).random());
            }
            return beyond.sample();
        }

        private Seed hash() {
            if (hash == null) {
                Seed seed = Seed.of(0);
                for (double draw : draws) {
                    seed = seed.child(Double.doubleToLongBits(draw));
                }
                hash = seed;
            }
            return hash;
        }
    }
}
