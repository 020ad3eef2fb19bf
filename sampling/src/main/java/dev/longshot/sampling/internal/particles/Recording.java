package dev.longshot.sampling.internal.particles;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Checkpoints;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.along.PathPilot;
import dev.longshot.sampling.internal.along.PathRules;
import dev.longshot.sampling.internal.along.Propagator;
import dev.longshot.sampling.internal.along.Run;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.OpaqueStates;
import dev.longshot.sampling.internal.plan.Stage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.function.DoublePredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;

/**
 * Plain runs, as seen at each point of a grid. Their values are heights, which grow towards the event.
 *
 * @param rows by run, then by point, then by column
 * @param emulated how many of the last columns are an emulator's heights at the next points
 */
record Recording(Grid grid, double[][][] rows, int emulated) {
    /** The columns: the height without any window, and its integral so far. */
    static final int HEIGHT = 0;

    static final int INTEGRAL = 1;

    /** Its sum over the steps that count, and the event's outcome so far. */
    static final int SUM = 2;

    static final int OUTCOME = 3;

    /** How far the run is within the region that ends it, and the step that it has come to. */
    static final int FALL = 4;

    static final int AT = 5;

    /** From here on, the state's features. */
    static final int FEATURES = 6;

    /** Up to this many values are features themselves, and up to the second number so are their products. */
    private static final int MOST_VALUES = 24;

    private static final int MOST_MULTIPLIED = 4;

    /** A height that is this many times the plain runs' range beyond it, and beyond the event, has left the attractor. */
    private static final double ASTRAY = 2;

    /** A condition's margin may be infinite. */
    private static final double LARGEST = 1e100;

    Recording(Grid grid, double[][][] rows) {
        this(grid, rows, 0);
    }

    /**
     * Makes this many runs, each until it ends.
     *
     * @param states whether each row is followed by its state
     */
    static Stage.Done<double[][][]> run(
            PathRules rules, Grid grid, int count, boolean states, Seed seed, Workers workers) {
        Checkpoints checkpoints = workers.ledger().checkpoints(seed);
        Optional<Checkpoints.Saved> saved = checkpoints.latest();
        Batches batches = new Batches(rules, Optional.empty(), workers);
        List<Run> runs = saved.map(from -> Run.read(from.values(), from.states()))
                .orElseGet(() -> batches.start(count, founder -> false, seed));
        List<double[][]> seen =
                saved.map(from -> from.values().nextAll(Packet::nextRows)).orElseGet(ArrayList::new);
        long steps = saved.map(Checkpoints.Saved::work).orElse(0L);
        while (seen.size() <= grid.cells()) {
            int until = grid.step(seen.size());
            steps += batches.move(
                    runs,
                    (some, propagator) -> propagator.move(some, until, Propagator.NEVER),
                    seed.child(seen.size()));
            seen.add(runs.stream()
                    .map(run -> states ? MathArrays.concatenate(row(rules, run), run.state) : row(rules, run))
                    .toArray(double[][]::new));
            long done = steps;
            checkpoints.offer(() -> {
                Packet packet = new Packet();
                Run.write(packet, runs);
                return new Checkpoints.Saved(
                        done,
                        packet.addAll(seen, Packet::addRows),
                        runs.stream().map(run -> run.state).toList());
            });
        }
        checkpoints.finish();
        runs.forEach(run -> rules.simulator.release(run.state));
        return new Stage.Done<>(
                IntStream.range(0, count)
                        .mapToObj(run -> seen.stream().map(point -> point[run]).toArray(double[][]::new))
                        .toArray(double[][][]::new),
                steps);
    }

    static double[] row(PathRules rules, Run run) {
        return MathArrays.concatenate(
                new double[] {
                    bounded(run.instant),
                    bounded(run.integral),
                    rules.sign * run.sum,
                    bounded(run.height),
                    bounded(run.fall),
                    run.at
                },
                features(rules.simulator, run.state));
    }

    /** The system's own features, and the values of a small state. */
    static double[] features(ArraySimulator simulator, double[] state) {
        double[] own = simulator.features(state);
        DoubleStream.Builder all = DoubleStream.builder();
        Arrays.stream(own).limit(MOST_VALUES).forEach(all);
        int values = simulator instanceof OpaqueStates || state.length > MOST_VALUES ? 0 : state.length;
        for (int i = 0; i < values; i++) {
            all.add(state[i]);
            for (int j = 0; j <= i && values <= MOST_MULTIPLIED; j++) {
                all.add(state[i] * state[j]);
            }
        }
        return all.build().map(Recording::bounded).toArray();
    }

    /** These runs with the first few of an emulator's forecasts from each point. */
    Recording with(double[][][] forecasts, int leads) {
        double[][][] longer = new double[rows.length][grid.cells() + 1][];
        for (int run = 0; run < rows.length; run++) {
            for (int point = 0; point <= grid.cells(); point++) {
                longer[run][point] =
                        MathArrays.concatenate(rows[run][point], Arrays.copyOf(forecasts[run][point], leads));
            }
        }
        return new Recording(grid, longer, leads);
    }

    /** Whether a height can be one of a state on the attractor, if the event's is. */
    DoublePredicate plausible(double top) {
        DoubleSummaryStatistics seen = Arrays.stream(heightsFrom(0)).summaryStatistics();
        double highest = Math.max(seen.getMax(), top);
        double margin = ASTRAY * (highest - seen.getMin());
        return height -> height >= seen.getMin() - margin && height <= highest + margin;
    }

    int runs() {
        return rows.length;
    }

    /** One column of every run, at one point. */
    double[] at(int point, int column) {
        return Arrays.stream(rows).mapToDouble(run -> run[point][column]).toArray();
    }

    /** The heights of every run, from a point on. */
    double[] heightsFrom(int first) {
        return IntStream.rangeClosed(first, grid.cells())
                .mapToObj(point -> at(point, HEIGHT))
                .flatMapToDouble(Arrays::stream)
                .toArray();
    }

    /** A run as it stood at a point. */
    Glimpse glimpse(int run, int point) {
        return new Glimpse(point, rows[run][point], earlier -> rows[run][earlier][INTEGRAL]);
    }

    /** The deviation between the runs' changes in height over some cells, from a point on. */
    double change(int first, int cells) {
        return Math.sqrt(IntStream.rangeClosed(first, grid.cells() - cells)
                .mapToDouble(point -> Moments.variance(Vectors.less(at(point + cells, HEIGHT), 1, at(point, HEIGHT))))
                .average()
                .orElse(0));
    }

    /** That between their heights. */
    double spread(int first) {
        return Math.sqrt(IntStream.rangeClosed(first, grid.cells())
                .mapToDouble(point -> Moments.variance(at(point, HEIGHT)))
                .average()
                .orElse(0));
    }

    /** What they show of the event, as any pilot along the path would. */
    PathPilot summary() {
        int last = grid.cells();
        double[] falls = at(0, FALL);
        double undershoot = Arrays.stream(at(last, FALL))
                .filter(fall -> fall >= 0)
                .average()
                .orElse(0);
        boolean rough = last > 2 && change(0, 2) < Math.sqrt(3) * change(0, 1);
        return new PathPilot(
                at(last, OUTCOME),
                Math.max(1e-9, Moments.mean(at(last, AT))),
                1,
                1,
                Arrays.stream(at(0, HEIGHT)).min().orElseThrow(),
                (double) Arrays.stream(falls).filter(fall -> fall >= 0).count() / runs(),
                undershoot / (undershoot + Math.abs(Moments.mean(falls))),
                rough,
                0,
                0,
                new double[0][]);
    }

    /** The runs in the observable's own sign. */
    Histories histories(PathRules rules) {
        return new Histories(
                Vectors.tabulate(grid.cells() + 1, point -> grid.step(point) * rules.simulator.timeStep()),
                IntStream.rangeClosed(0, grid.cells())
                        .mapToObj(point -> Vectors.scaled(at(point, HEIGHT), rules.sign))
                        .toArray(double[][]::new));
    }

    private static double bounded(double value) {
        return Double.isNaN(value) ? 0 : Math.max(-LARGEST, Math.min(LARGEST, value));
    }
}
