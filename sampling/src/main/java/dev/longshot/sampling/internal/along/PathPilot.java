package dev.longshot.sampling.internal.along;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.problem.BudgetPolicy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;

/**
 * What plain runs show of an event along the path.
 *
 * @param heights the greatest of each run
 * @param length a run's mean, in steps
 * @param move a move's mean length, in steps
 * @param expired the share of the runs that came to the horizon
 * @param lowestStart the least height of a start
 * @param fallenStarts the share of the starts that lie where a run ends as a miss
 * @param fallShare how far runs pass into that region, over how far from it they start
 * @param rough whether the observable's steps are nearly independent of each other, as those of a diffusion are
 * @param commonHeight the mean over all moves, of the height and of the observable's
 * @param sideways the slopes, by the height and the state, of a few quantities that are uncorrelated with the height, and spread as much
 */
public record PathPilot(
        double[] heights,
        double length,
        double move,
        double expired,
        double lowestStart,
        double fallenStarts,
        double fallShare,
        boolean rough,
        double commonHeight,
        double commonObservable,
        double[][] sideways) {
    private static final int FIRST_RUNS = 8;
    private static final int FEWEST_RUNS = 100;
    private static final int MOST_RUNS = 10_000;
    private static final int EACH = 64;

    /** A row for each run, with these columns. Whether it expired is NaN in a batch that its cap stopped. */
    private static final int HEIGHT = 0;

    private static final int LENGTH = 1;
    private static final int MOVES = 2;
    private static final int EXPIRED = 3;
    private static final int START = 4;
    private static final int START_FALL = 5;
    private static final int END_FALL = 6;
    private static final int SQUARES = 7;
    private static final int PRODUCTS = 8;
    private static final int HEIGHTS = 9;
    private static final int OBSERVABLES = 10;
    private static final int LAST = 11;
    private static final int LAST_CHANGE = 12;
    private static final int SEEN = 13;

    /** From here on, the height and the state at one of the run's later moves. */
    private static final int SAMPLE = 14;

    /** Runs for about this many steps. A few runs come first, to show how long one is; there are none if the cap stops those. */
    static PathPilot of(PathRules rules, double allowance, StepCap cap, Seed seed, Workers workers) {
        List<double[]> rows = new ArrayList<>(runs(rules, 1, FIRST_RUNS, rules.end, cap, seed.child("first"), workers));
        if (rows.isEmpty()) {
            return none(rules.end);
        }
        int wanted = (int) Math.max(FEWEST_RUNS, Math.min(MOST_RUNS, allowance / Math.max(1e-9, mean(rows, LENGTH))));
        double ample = Math.min(rules.end, BudgetPolicy.PATIENCE * mean(rows, LENGTH));
        rows.addAll(runs(rules, wanted / EACH + 1, EACH, ample, cap, seed.child("rest"), workers));
        double undershoot = rows.stream()
                .filter(row -> row[END_FALL] >= 0)
                .mapToDouble(row -> row[END_FALL])
                .average()
                .orElse(0);
        double moves = Math.max(1, mean(rows, MOVES));
        double length = mean(rows, LENGTH);
        long fallen = rows.stream().filter(row -> row[START_FALL] >= 0).count();
        double[][] samples = rows.stream()
                .map(row -> Arrays.copyOfRange(row, SAMPLE, row.length))
                .toArray(double[][]::new);
        return new PathPilot(
                Vectors.of(rows, row -> row[HEIGHT]),
                length,
                length / moves,
                mean(rows, EXPIRED),
                rows.stream().mapToDouble(row -> row[START]).min().orElseThrow(),
                (double) fallen / rows.size(),
                undershoot / (undershoot + Math.abs(mean(rows, START_FALL))),
                mean(rows, PRODUCTS) < mean(rows, SQUARES) / 2,
                mean(rows, HEIGHTS) / moves,
                mean(rows, OBSERVABLES) / moves,
                TransverseDirections.of(samples));
    }

    /** That of no runs at all, which are taken to be this many steps long. */
    public static PathPilot none(double length) {
        return new PathPilot(new double[0], length, 1, 1, 0, 0, 0, false, 0, 0, new double[0][]);
    }

    /** The share of the runs that reach a height. */
    double share(double height) {
        return (double) Arrays.stream(heights).filter(own -> own >= height).count() / heights.length;
    }

    /** The runs as a pilot whose final values are their heights, in the observable's own sign. */
    Histories histories(int sign) {
        double[] finals = Vectors.scaled(heights, sign);
        return new Histories(new double[] {0, 1}, new double[][] {finals, finals});
    }

    /** @param ample the steps that these runs are unlikely to exceed on average */
    private static List<double[]> runs(
            PathRules rules, int tasks, int each, double ample, StepCap cap, Seed seed, Workers workers) {
        Packing<double[][]> packing = new Packing<>(
                Packet::addRows, Packet::nextRows, rows -> Math.round(mean(List.of(rows), LENGTH) * rows.length));
        StepCap.Capped<double[][]> task = (index, steps) -> watched(
                rules, each, new Propagator(rules, seed.child(index), Double.POSITIVE_INFINITY, steps, workers));
        Predicate<double[][]> stopped = rows -> Double.isNaN(rows[0][EXPIRED]);
        return cap
                .results(
                        new StepCap.Work<>(seed, tasks, false, packing, each * ample, each * rules.end, task, stopped),
                        workers)
                .stream()
                .filter(stopped.negate())
                .flatMap(Arrays::stream)
                .toList();
    }

    private static double[][] watched(PathRules rules, int count, Propagator propagator) {
        List<Run> runs = propagator.start(count, false);
        int variables = rules.seesState() ? rules.simulator.dimension() : 0;
        double[][] rows = new double[count][SAMPLE + 1 + variables];
        for (Run run : runs) {
            rows[run.founder][START] = run.present;
            rows[run.founder][START_FALL] = run.fall;
            rows[run.founder][LAST] = run.observable;
            sample(run, rows[run.founder]);
        }
        propagator.move(runs, rules.end, run -> {
            double[] row = rows[run.founder];
            double change = run.observable - row[LAST];
            row[SQUARES] += change * change;
            row[PRODUCTS] += change * row[LAST_CHANGE];
            row[HEIGHTS] += run.present;
            row[OBSERVABLES] += rules.sign * run.observable;
            row[LAST] = run.observable;
            row[LAST_CHANGE] = change;
            if (Integer.bitCount((int) ++row[SEEN]) == 1) {
                sample(run, row);
            }
            return false;
        });
        for (Run run : runs) {
            double[] row = rows[run.founder];
            row[HEIGHT] = run.height;
            row[LENGTH] = run.at;
            row[MOVES] = (double) propagator.moves() / count;
            row[EXPIRED] = propagator.exhausted() ? Double.NaN : run.fate == Run.Fate.EXPIRED ? 1 : 0;
            row[END_FALL] = run.fall;
            row[HEIGHTS] += run.present;
            row[OBSERVABLES] += rules.sign * run.observable;
            propagator.release(run);
        }
        propagator.report();
        return rows;
    }

    private static void sample(Run run, double[] row) {
        row[SAMPLE] = run.present;
        System.arraycopy(run.state, 0, row, SAMPLE + 1, row.length - SAMPLE - 1);
    }

    private static double mean(List<double[]> rows, int column) {
        return rows.stream().mapToDouble(row -> row[column]).average().orElseThrow();
    }
}
