package dev.longshot.sampling.internal.rates;

import dev.longshot.dynamics.internal.jump.JumpProcess;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Kolmogorov's backward equation on a {@link StateGraph}, by Euler's steps that are short enough to keep every term positive, so that tiny
 * probabilities keep their relative accuracy. Over a horizon that is too long for that, the solution of a steady process goes on in a
 * straight line, as that of a rare event does once the process has mixed.
 */
final class BackwardEquation {
    /** The multiplications of all the solutions. */
    private static final double MOST_WORK = 1e9;

    private static final int FEWEST_STEPS = 2_000;
    private static final int MOST_STEPS = 2_000_000;

    /** The rates of a process that uses the time are read about this often, and at least twice in each period. */
    private static final int READINGS = 200;

    /** The fewest steps between two readings, so that a brief pulse can make many jumps. */
    private static final int BETWEEN_READINGS = 16;

    private final JumpProcess process;
    private final StateGraph graph;
    private final Projection.Target target;
    private final double[] times;
    private final double end;

    /** The times between which the rates count as constant, from 0 to the end. */
    private final double[] readings;

    /** Its longest step, in those of the process. */
    private final double step;

    private final double edges;

    /**
     * A solution.
     *
     * @param values by state, and then by time
     */
    record Solution(double[][] values, double atStart) {}

    BackwardEquation(JumpProcess process, StateGraph graph, Projection.Target target, Periods periods) {
        this.process = process;
        this.graph = graph;
        this.target = target;
        times = Vectors.tabulate(periods.count(), k -> (periods.start(k) + periods.end(k)) / 2);
        end = periods.end(periods.count() - 1);
        readings = process.timed() ? readings(periods, end) : new double[] {0, end};
        double fastest = Arrays.stream(graph.states())
                .mapToDouble(state -> Arrays.stream(process.largestRates(state)).sum())
                .max()
                .orElseThrow();
        step = Math.min(Math.min(end, process.steps()) / FEWEST_STEPS, 0.7 / fastest / process.timeStep());
        edges = (double) graph.states().length * process.kinds().size();
    }

    private static double[] readings(Periods periods, double end) {
        DoubleStream.Builder starts = DoubleStream.builder();
        for (int k = 0; k < periods.count(); k++) {
            double length = periods.end(k) - periods.start(k);
            int parts = 2 * (int) Math.ceil(READINGS / 2.0 * length / end);
            for (int part = 0; part < parts; part++) {
                starts.add(periods.start(k) + length * part / parts);
            }
        }
        return starts.add(end).build().toArray();
    }

    /** Whether there is time for this many solutions. One that is cut short must have come far beyond the fastest jumps. */
    boolean affordable(int solutions) {
        boolean steady = !process.timed() && (target.from() == 0 || target.from() >= end);
        return step > 0
                && steps(solutions)
                        >= (steady
                                ? FEWEST_STEPS
                                : IntStream.range(1, readings.length)
                                        .mapToDouble(this::stepsBefore)
                                        .sum());
    }

    /** The chance of reaching a height; or of leaving the graph before that. */
    Solution solve(double height, boolean leaving, int solutions) {
        double[][] states = graph.states();
        boolean[] ends = new boolean[states.length];
        IntStream.range(0, ends.length).forEach(i -> ends[i] = target.ends(states[i], height));
        double[] last = Vectors.tabulate(states.length, i -> !leaving && target.height(states[i]) >= height ? 1 : 0);
        double[][] values = new double[states.length][times.length];
        double[] now = last.clone();
        double[] later = last.clone();
        double at = end;
        int wanted = times.length - 1;
        for (int reading = readings.length - 1; reading > 0; reading--) {
            double count = stepsBefore(reading);
            double length = (readings[reading] - readings[reading - 1]) / count;
            double time = (readings[reading] + readings[reading - 1]) / 2 * process.timeStep();
            double[][] chances = Vectors.mapRows(
                    states, state -> Vectors.scaled(process.rates(state, time), length * process.timeStep()));
            for (int taken = 1; taken <= Math.min(count, steps(solutions)); taken++) {
                double[] spare = later;
                later = now;
                now = spare;
                at = readings[reading] - taken * length;
                for (int i = 0; i < now.length; i++) {
                    now[i] = ends[i] && at >= target.from() - length / 2 && target.from() < end
                            ? last[i]
                            : earlier(i, later, chances[i], leaving ? 1 : 0);
                }
                for (; wanted >= 0 && times[wanted] >= at; wanted--) {
                    keep(now, values, wanted);
                }
            }
        }
        double[] slope = Vectors.scaled(Vectors.less(now, 1, later), stepsBefore(1) / readings[1]);
        for (; wanted >= 0; wanted--) {
            keep(extended(now, slope, at - times[wanted]), values, wanted);
        }
        return new Solution(
                values,
                Vectors.dot(graph.first(), Arrays.copyOf(extended(now, slope, Math.max(0, at)), graph.first().length)));
    }

    private double earlier(int state, double[] later, double[] chances, double outside) {
        int[] next = graph.next()[state];
        double value = later[state];
        for (int k = 0; k < chances.length; k++) {
            value += chances[k] * ((next[k] < 0 ? outside : later[next[k]]) - later[state]);
        }
        return value < Double.MIN_NORMAL ? 0 : value;
    }

    private double stepsBefore(int reading) {
        return Math.max(BETWEEN_READINGS, Math.ceil((readings[reading] - readings[reading - 1]) / step));
    }

    private double steps(int solutions) {
        return Math.min(MOST_STEPS, MOST_WORK / solutions / edges);
    }

    private static double[] extended(double[] values, double[] slope, double time) {
        return Vectors.tabulate(values.length, i -> Math.min(1, values[i] + Math.max(0, slope[i]) * time));
    }

    private static void keep(double[] now, double[][] values, int time) {
        IntStream.range(0, now.length).forEach(i -> values[i][time] = now[i]);
    }
}
