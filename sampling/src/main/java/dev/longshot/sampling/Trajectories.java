package dev.longshot.sampling;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import java.util.Arrays;
import java.util.List;

/** Whole states along independent, unselected runs. */
public final class Trajectories {
    private Trajectories() {}

    /**
     * The states of each run at the given steps, indexed by run, then step, then position.
     *
     * @param steps in increasing order; no run goes past the last
     * @throws BlowUpException if the system does not stay finite
     */
    public static double[][][] sample(ArraySimulator simulator, int runs, int[] steps, Seed seed, Workers workers) {
        Solver<double[]> solver = new Solver<>(simulator, workers);
        long stepsEach = Arrays.stream(steps).max().orElse(0);
        Packing<List<double[][]>> packing = new Packing<>(
                (packet, batch) -> packet.addAll(batch, Packet::addRows),
                packet -> packet.nextAll(Packet::nextRows),
                batch -> batch.size() * stepsEach);
        List<List<double[][]>> batches = solver.allFresh(runs, seed, packing, (states, batchSeed) -> {
            double[][][] samples = new double[states.size()][steps.length][];
            for (int t = 0; t < steps.length; t++) {
                solver.advance(states, t == 0 ? 0 : steps[t - 1], steps[t], batchSeed);
                for (int i = 0; i < states.size(); i++) {
                    samples[i][t] = states.get(i).clone();
                }
            }
            return List.of(samples);
        });
        return batches.stream().flatMap(List::stream).toArray(double[][][]::new);
    }
}
