package dev.longshot.sampling.internal.problem;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.SimulatorException;
import dev.longshot.dynamics.internal.Draws;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.List;
import java.util.stream.DoubleStream;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/**
 * The height that a run reaches, as a function of its standard normal draws. It grows towards the event, and is NaN where the run blows up.
 *
 * @param steps what one value costs
 */
public record PerformanceFunction(Draws draws, int sign, int steps, int batch) {
    /** How the heights of a batch are kept. This layout is a file format. */
    public static final Packing<double[]> HEIGHTS = new Packing<>(Packet::add, Packet::next, heights -> 0);

    /** The draws that are held at once for one batch. */
    private static final int MOST_VALUES = 1 << 20;

    /** Without an adjoint, a gradient costs a run for each draw, which is worth it up to this many. */
    private static final int MOST_DIFFERENCED = 40;

    /** For the runs of a system, each of which costs these steps. */
    public static PerformanceFunction of(Draws draws, Event.Side side, ArraySimulator simulator, int steps) {
        int batch = Math.min(Math.min(draws.batch(), simulator.batch()), MOST_VALUES / draws.count());
        return new PerformanceFunction(draws, side.sign(), steps, Math.max(8, batch));
    }

    /** Whether its gradients can be had at a bearable cost. */
    public boolean searchable() {
        return draws.differentiable() || dimension() <= MOST_DIFFERENCED;
    }

    public int dimension() {
        return draws.count();
    }

    /** For a function of the draws alone, each of whose values is one step. */
    public static PerformanceFunction of(Draws function, Event.Side side, int batch) {
        return new PerformanceFunction(function, side.sign(), 1, batch);
    }

    /** Runs them in parallel batches, and reports the steps. */
    public double[] of(List<double[]> runs, Workers workers) {
        double[] heights = new double[runs.size()];
        workers.forEach(Math.floorDiv(runs.size() - 1, batch) + 1, part -> {
            double[] observed =
                    draws.observables(runs.subList(part * batch, Math.min(runs.size(), (part + 1) * batch)));
            for (int i = 0; i < observed.length; i++) {
                heights[part * batch + i] = Double.isFinite(observed[i]) ? sign * observed[i] : Double.NaN;
            }
            workers.done((long) observed.length * steps);
        });
        return heights;
    }

    /** The same for runs that the system's own law would hardly give, where a program that fails has only blown up. */
    public double[] ofUnlikely(List<double[]> runs, Workers workers) {
        try {
            return of(runs, workers);
        } catch (SimulatorException
                | ArithmeticException
                | IllegalArgumentException
                | IllegalStateException
                | IndexOutOfBoundsException outOfRange) {
            return DoubleStream.generate(() -> Double.NaN).limit(runs.size()).toArray();
        }
    }

    /** One run's draws, each with this deviation. */
    public double[] draw(ContinuousSampler normal, double deviation) {
        double[] values = new double[dimension()];
        for (int i = 0; i < values.length; i++) {
            values[i] = deviation * normal.sample();
        }
        return values;
    }

    /** The heights of an event's thresholds. */
    public double[] levels(Event event) {
        return Vectors.of(event.thresholds(), threshold -> sign * threshold);
    }

    public static ContinuousSampler normal(Seed seed) {
        return ZigguratSampler.NormalizedGaussian.of(seed.random());
    }
}
