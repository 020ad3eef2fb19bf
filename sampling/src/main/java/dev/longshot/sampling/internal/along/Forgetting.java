package dev.longshot.sampling.internal.along;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.internal.jump.JumpProcess;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.Tasks;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Stage;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.FastMath;

/**
 * Whether runs forget every variable of their start. A return time is the inverse of a rate only if they do: a slow variable makes the
 * passages come in clusters, or at a rate that is not yet the stationary one, although the observable looks settled. It is stored by its
 * components' names.
 *
 * @param variable the index of the slowest that the observable depends on; −1 if there is none
 * @param correlation its own, over a quarter of the horizon
 */
record Forgetting(int variable, double correlation) {
    private static final int QUARTERS = 4;
    private static final int MOST_VARIABLES = 2_000;

    /** A variable is slow if more than this is left of it after a quarter of the horizon, by this many standard errors. */
    private static final double REMEMBERED = 0.37;

    private static final double ERRORS = 3.5;

    /** It has not settled if its mean or its deviation still changes in the second half, by this share of a deviation beyond those errors. */
    private static final double NOTABLE = 0.15;

    /** The pairs of runs that show whether the observable depends on the slow variables, each for a quarter of the horizon. */
    private static final int PAIRS = 8;

    /** What a test of this many runs costs at most, in trajectories. */
    static int cost(int runs) {
        return runs + 2 * PAIRS / QUARTERS + 1;
    }

    static Stage.Done<Forgetting> of(ArraySimulator simulator, int runs, Seed seed, Workers workers) {
        int stride = (simulator.dimension() - 1) / MOST_VARIABLES + 1;
        int[] watched = IntStream.iterate(0, j -> j < simulator.dimension(), j -> j + stride)
                .toArray();
        Packing<double[][]> packing = new Packing<>(Packet::addRows, Packet::nextRows, rows -> simulator.steps());
        List<double[][]> rows = workers.results(
                new Tasks<>(seed, runs, 0, packing, run -> follow(simulator, watched, run, seed.child(run), workers)));
        double limit = Math.tanh(FastMath.atanh(REMEMBERED) + ERRORS / Math.sqrt(2.0 * runs));
        double[] correlations = Vectors.tabulate(watched.length, k -> correlation(rows, k));
        int[] slow = IntStream.range(0, watched.length)
                .filter(k -> correlations[k] > limit || unsettled(rows, k))
                .toArray();
        long steps = (long) runs * simulator.steps();
        if (slow.length == 0) {
            return new Stage.Done<>(new Forgetting(-1, 0), steps);
        }
        int slowest = Arrays.stream(slow)
                .reduce((best, k) -> correlations[k] > correlations[best] ? k : best)
                .orElseThrow();
        boolean felt = felt(simulator, rows, watched, slow, seed.child("pairs"));
        return new Stage.Done<>(
                new Forgetting(felt ? watched[slowest] : -1, correlations[slowest]),
                steps + 2L * PAIRS * end(simulator, 1));
    }

    /** An estimate whose return time is doubted, if a variable is slow. */
    Estimate judged(Estimate estimate, ArraySimulator simulator) {
        if (variable < 0 || estimate.probability() == 0) {
            return estimate;
        }
        String name = simulator instanceof JumpProcess process
                ? process.names().get(variable)
                : "variable " + (variable + 1) + " of the state";
        return estimate.doubted(
                DoubtCode.NOT_STATIONARY,
                "runs do not forget " + name
                        + " within the horizon, or it has not settled (its correlation over a quarter of the horizon is "
                        + Numbers.brief(Numbers.rounded(correlation, 2))
                        + "), so the passages hang on the start and their rate gives no return time; lengthen system.horizon to many times that variable's memory, or leave return_times out");
    }

    /** The variables after each quarter. Every other run of a jump process first takes one of its jumps, however rare that is. */
    private static double[][] follow(ArraySimulator simulator, int[] watched, int run, Seed seed, Workers workers) {
        List<double[]> state = simulator.startAll(List.of(seed));
        if (simulator instanceof JumpProcess process && run % 2 == 1) {
            int kind = run / 2 % process.kinds().size();
            if (process.rates(state.get(0), 0)[kind] > 0) {
                System.arraycopy(process.after(state.get(0), kind), 0, state.get(0), 0, process.dimension());
            }
        }
        double[][] rows = new double[QUARTERS][];
        for (int quarter = 0; quarter < QUARTERS; quarter++) {
            simulator.advance(state, end(simulator, quarter), end(simulator, quarter + 1), seed.child(quarter)::child);
            rows[quarter] = Vectors.tabulate(watched.length, k -> state.get(0)[watched[k]]);
        }
        workers.done(simulator.steps());
        return rows;
    }

    private static double correlation(List<double[][]> rows, int k) {
        return Math.abs(Moments.mean(Vectors.tabulate(
                QUARTERS - 1, quarter -> Moments.correlation(at(rows, quarter, k), at(rows, quarter + 1, k)))));
    }

    private static boolean unsettled(List<double[][]> rows, int k) {
        double[] halfway = at(rows, QUARTERS / 2 - 1, k);
        double[] last = at(rows, QUARTERS - 1, k);
        double mean = Moments.mean(last);
        double size = Math.abs(mean) + Math.abs(Moments.mean(halfway));
        double deviation = Math.sqrt(Math.max(Moments.variance(last), Moments.variance(halfway)));
        double[] spreads = Vectors.tabulate(last.length, i -> Math.abs(last[i] - mean) - Math.abs(halfway[i] - mean));
        return Stream.of(Vectors.less(last, 1, halfway), spreads)
                .anyMatch(changes -> Math.abs(Moments.mean(changes))
                        > NOTABLE * deviation
                                + ERRORS * Math.sqrt(Moments.variance(changes) / changes.length)
                                + 1e-9 * size);
    }

    /** Whether runs with the same noise part when their slow variables are given other values that runs have had. A mere counter does not matter. */
    private static boolean felt(ArraySimulator simulator, List<double[][]> rows, int[] watched, int[] slow, Seed seed) {
        List<double[]> states = simulator.startAll(
                IntStream.range(0, 2 * PAIRS).mapToObj(i -> seed.child(i / 2)).toList());
        for (int k : slow) {
            DoubleSummaryStatistics seen = rows.stream()
                    .flatMap(Arrays::stream)
                    .mapToDouble(row -> row[k])
                    .summaryStatistics();
            IntStream.range(0, 2 * PAIRS)
                    .forEach(i -> states.get(i)[watched[k]] = i % 2 == 0 ? seen.getMin() : seen.getMax());
        }
        boolean parted = false;
        for (int part = 0, from = 0; part < PAIRS; part++) {
            int to = (int) ((part + 1L) * end(simulator, 1) / PAIRS);
            Seed noise = seed.child("noise").child(part);
            simulator.advance(states, from, to, i -> noise.child(i / 2));
            double[] observables = simulator.observeAll(states);
            parted |= IntStream.range(0, PAIRS).anyMatch(pair -> observables[2 * pair] != observables[2 * pair + 1]);
            from = to;
        }
        return parted;
    }

    private static double[] at(List<double[][]> rows, int quarter, int k) {
        return Vectors.of(rows, run -> run[quarter][k]);
    }

    private static int end(ArraySimulator simulator, int quarters) {
        return (int) ((long) quarters * simulator.steps() / QUARTERS);
    }
}
