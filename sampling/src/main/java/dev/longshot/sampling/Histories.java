package dev.longshot.sampling;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Simulator;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The observable along independent, unselected runs: a pilot, from which weights and time scales are taken.
 *
 * @param times increasing times; the last is the horizon
 * @param values the observable, by time and then by run
 */
public record Histories(double[] times, double[][] values) {
    private static final int MAX_INTERVALS = 200;

    public Histories {
        if (times.length < 2 || values.length != times.length || values[0].length < 2) {
            throw new IllegalArgumentException("histories need two or more times and two or more runs");
        }
        for (int t = 1; t < times.length; t++) {
            if (!(times[t] > times[t - 1]) || values[t].length != values[0].length) {
                throw new IllegalArgumentException("histories need increasing times, with every run present at each");
            }
        }
    }

    /**
     * Runs a simulator, and records it at up to 201 evenly spread times.
     *
     * @param runs from 2
     * @throws IllegalArgumentException if there are fewer
     * @throws BlowUpException if the system does not stay finite
     */
    public static <S> Histories record(Simulator<S> simulator, int runs, Seed seed, Workers workers) {
        int stride = (simulator.steps() - 1) / MAX_INTERVALS + 1;
        int intervals = (simulator.steps() - 1) / stride + 1;
        // Counted back from the horizon, so that only the first interval can be short.
        int[] steps = IntStream.rangeClosed(0, intervals)
                .map(t -> Math.max(0, simulator.steps() - (intervals - t) * stride))
                .toArray();
        Solver<S> solver = new Solver<>(simulator, workers);
        Packing<double[][]> packing =
                new Packing<>(Packet::addRows, Packet::nextRows, rows -> (long) rows[0].length * simulator.steps());
        List<double[][]> batches = solver.allFresh(runs, seed, packing, (states, batchSeed) -> {
            double[][] rows = new double[steps.length][];
            Arrays.setAll(rows, t -> solver.advance(states, steps[Math.max(0, t - 1)], steps[t], batchSeed));
            return rows;
        });
        double[][] values = new double[steps.length][];
        Arrays.setAll(values, t -> Vectors.joined(batches, rows -> rows[t]));
        return new Histories(Vectors.tabulate(steps.length, t -> steps[t] * simulator.timeStep()), values);
    }

    /** The number of runs. */
    public int runs() {
        return values[0].length;
    }

    /** Each run's observable at the horizon. */
    public double[] finals() {
        return values[times.length - 1].clone();
    }

    /** The mean over the runs, at each time. */
    public double[] means() {
        return Arrays.stream(values).mapToDouble(Moments::mean).toArray();
    }

    /** The variance over the runs, at each time. */
    public double[] variances() {
        return Arrays.stream(values).mapToDouble(Moments::variance).toArray();
    }

    /**
     * The level that exactly this many runs reach at the horizon, ties apart.
     *
     * @param count from 1 to the number of runs
     */
    public double levelReachedBy(int count, Event.Side side) {
        double[] sorted = finals();
        Arrays.sort(sorted);
        return sorted[side == Event.Side.UPPER ? sorted.length - count : count - 1];
    }
}
