package dev.longshot.sampling.internal.draws;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.SimulatorException;
import dev.longshot.dynamics.internal.Draws;
import dev.longshot.dynamics.internal.replay.Replays;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Workers;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/** The height that a run reaches, as a function of its draws. It is NaN where the run blows up. */
public record Heights(Draws draws, int sign, int steps, int batch) {
    /** The draws that are held at once for one batch. */
    private static final int MOST_VALUES = 1 << 20;

    /** Nothing if the system does not offer its draws. */
    public static Optional<Heights> of(ArraySimulator simulator, Event.Side side) {
        return Replays.of(simulator)
                .map(draws -> new Heights(
                        draws,
                        side.sign(),
                        simulator.steps(),
                        Math.max(
                                8, Math.min(Math.min(draws.batch(), simulator.batch()), MOST_VALUES / draws.count()))));
    }

    public int dimension() {
        return draws.count();
    }

    /** For a function of the draws alone, each of whose values is one step. */
    public static Heights of(Draws function, Event.Side side, int batch) {
        return new Heights(function, side.sign(), 1, batch);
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
    double[] ofUnlikely(List<double[]> runs, Workers workers) {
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
    double[] draw(ContinuousSampler normal, double deviation) {
        double[] values = new double[dimension()];
        for (int i = 0; i < values.length; i++) {
            values[i] = deviation * normal.sample();
        }
        return values;
    }

    /** The heights of an event's thresholds. */
    public double[] levels(Event event) {
        return event.thresholds().stream()
                .mapToDouble(threshold -> sign * threshold)
                .toArray();
    }

    static ContinuousSampler normal(Seed seed) {
        return ZigguratSampler.NormalizedGaussian.of(seed.random());
    }
}
