package dev.longshot.sampling;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;

/** Whole states along independent, unselected runs. */
public final class Trajectories {
    private Trajectories() {}

    /**
     * The states of each run at the given steps, indexed by run, then step, then position.
     *
     * @param steps in increasing order; no run goes past the last
     */
    public static double[][][] sample(ArraySimulator simulator, int runs, int[] steps, Seed seed, Workers workers) {
        double[][][] samples = new double[runs][steps.length][];
        Solver<double[]> solver = new Solver<>(simulator, workers);
        solver.stream(runs, seed, (first, states, batchSeed) -> {
            for (int t = 0; t < steps.length; t++) {
                solver.advance(states, t == 0 ? 0 : steps[t - 1], steps[t], batchSeed);
                for (int i = 0; i < states.size(); i++) {
                    samples[first + i][t] = states.get(i).clone();
                }
            }
        });
        return samples;
    }
}
