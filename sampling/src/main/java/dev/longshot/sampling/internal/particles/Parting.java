package dev.longshot.sampling.internal.particles;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.along.Propagator;
import dev.longshot.sampling.internal.along.Run;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Ensemble;
import dev.longshot.sampling.internal.plan.OpaqueStates;
import dev.longshot.sampling.internal.plan.Stage;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.moment.Mean;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import org.apache.commons.math3.util.MathArrays;

/**
 * How fast a deterministic system's clones leave their parents, from a few pairs of runs. It is stored by its components' names.
 *
 * @param rate the factors of e by which they part in a step; 0 if they do not
 * @param unit the size of a move that takes a clone as far from its parent as two plain runs are apart
 * @param whiteUnit the same for white noise
 * @param directions in how many the states spread, as the participation ratio of their correlations; 0 if they cannot be read
 * @param effect by how much a move of that size would change the height's integral, or a height that accumulates, before the clone has parted
 * @param accumulates whether the height reads a variable that only adds up the others
 * @param driving for each variable, whether it may be moved
 */
record Parting(
        double rate,
        double unit,
        double whiteUnit,
        double directions,
        double effect,
        boolean accumulates,
        boolean[] driving) {
    static final int PAIRS = 8;

    /** Small enough to show six foldings, and large enough for a solver in single precision. */
    private static final double FIRST = 1e-3;

    static final double PARTED = 0.3;

    /** A system is chaotic if the pairs part by this many factors of e. */
    static final double FOLDINGS = 4;

    /** The sizes that are tried on a program, which alone knows what they mean, begin here. */
    private static final double SMALLEST = 1e-9;

    private static final int PROBES = 6;

    boolean chaotic() {
        return rate > 0;
    }

    /** The steps that a clone of a size takes to become a stranger. */
    double steps(Perturbation kicks) {
        return Math.max(1, StrictMath.log((kicks.white() ? whiteUnit : unit) / kicks.size())) / rate;
    }

    /** The most trajectories that the measure takes. */
    static double cost(ArraySimulator simulator) {
        return 2 * PAIRS
                + (simulator instanceof OpaqueStates
                        ? (double) PROBES * PAIRS * Grid.of(simulator, 1).cell() / simulator.steps()
                        : Ensemble.probeCost(simulator));
    }

    /** @param batches whose runs nothing ends */
    static Stage.Done<Parting> of(Batches batches, Grid grid, Seed seed) {
        return new Twins(batches, grid, seed).measure();
    }

    private static final class Twins {
        private final Batches batches;
        private final ArraySimulator simulator;
        private final Grid grid;
        private final Seed seed;
        private final Workers workers;
        private final Propagator propagator;

        /** The squared cosines between independent differences of leaders. */
        private final Mean alignments = new Mean();

        Twins(Batches batches, Grid grid, Seed seed) {
            this.batches = batches;
            this.grid = grid;
            this.seed = seed;
            workers = batches.workers();
            simulator = batches.rules().simulator;
            propagator = new Propagator(batches.rules(), seed, Double.POSITIVE_INFINITY, workers);
        }

        Stage.Done<Parting> measure() {
            List<Run> leaders = batches.start(PAIRS, founder -> false, seed);
            boolean opaque = simulator instanceof OpaqueStates;
            double[][] starts = opaque
                    ? new double[0][]
                    : states(leaders).stream().map(double[]::clone).toArray(double[][]::new);
            int first = Math.min(grid.cells() - 1, Math.max(1, grid.cells() / 6));
            propagator.move(leaders, grid.step(first), Propagator.NEVER);
            Ensemble ensemble = opaque
                    ? Ensemble.of(new double[0][], new boolean[0])
                    : Ensemble.probed(
                            simulator,
                            starts,
                            states(leaders).toArray(double[][]::new),
                            grid.step(first),
                            seed,
                            workers);
            double spread = opaque
                    ? 0
                    : Vectors.distance(leaders.get(0).state, leaders.get(1).state)
                            / Math.sqrt(2.0 * simulator.dimension());
            double size = FIRST;
            if (simulator instanceof OpaqueStates program) {
                size = probed(program, leaders, grid.step(++first));
            }
            List<Run> shadows = propagator.copies(leaders, Optional.of(Perturbation.cloner(simulator, ensemble, size)));
            List<Run> both = Stream.concat(leaders.stream(), shadows.stream()).toList();
            SimpleRegression growth = new SimpleRegression();
            double nearest = Double.POSITIVE_INFINITY;
            double distance = 0;
            double effect = 0;
            for (int point = first + 1; point <= grid.cells() && (distance < PARTED || growth.getN() < 2); point++) {
                propagator.move(both, grid.step(point), Propagator.NEVER);
                distance = distance(leaders, shadows, ensemble.driving());
                nearest = Math.min(nearest, Math.max(distance, FIRST / 10));
                growth.addData(grid.step(point) - grid.step(first), StrictMath.log(Math.max(distance, FIRST / 10)));
                if (distance < Math.E * FIRST || effect == 0) {
                    effect = apart(leaders, shadows, run -> ensemble.accumulates() ? run.instant : run.integral);
                }
            }
            both.forEach(run -> simulator.release(run.state));
            boolean chaotic = StrictMath.log(distance / nearest) >= FOLDINGS && growth.getSlope() > 0;
            double unit = opaque && chaotic ? size / Math.max(nearest, StrictMath.exp(growth.getIntercept())) : 1;
            return new Stage.Done<>(
                    new Parting(
                            chaotic ? growth.getSlope() : 0,
                            unit,
                            opaque ? unit : spread,
                            alignments.getN() == 0 ? 0 : 1 / alignments.getResult(),
                            Double.isFinite(effect) ? effect * unit / size : 0,
                            ensemble.accumulates(),
                            ensemble.driving()),
                    propagator.report() + (opaque ? 0 : Math.round(Ensemble.probeCost(simulator) * simulator.steps())));
        }

        /** The size at which a program's clones show in the observable. The leaders move on to a later step. */
        private double probed(OpaqueStates program, List<Run> leaders, int until) {
            List<Run> before = propagator.copies(leaders, Optional.empty());
            propagator.move(leaders, until, Propagator.NEVER);
            double size = SMALLEST;
            for (int probe = 0; probe < PROBES; probe++) {
                List<Run> clones = propagator.copies(before, Optional.of(program.cloner(size)));
                propagator.move(clones, until, Propagator.NEVER);
                double distance = distance(leaders, clones, new boolean[0]);
                clones.forEach(run -> simulator.release(run.state));
                // A size that was lost in rounding shows nothing.
                size *= distance > 0 ? Math.min(1e4, FIRST / distance) : 1e3;
                if (distance > FIRST / 100) {
                    break;
                }
            }
            before.forEach(run -> simulator.release(run.state));
            return size;
        }

        /** The pairs' typical distance, over that between two leaders: by the variables that drive, or else by the height. */
        private double distance(List<Run> leaders, List<Run> shadows, boolean[] driving) {
            int[] variables = IntStream.range(0, driving.length)
                    .filter(j -> driving[j])
                    .limit(4_096)
                    .toArray();
            double[][] rows = Stream.concat(leaders.stream(), shadows.stream())
                    .map(run -> variables.length == 0
                            ? new double[] {run.instant}
                            : Vectors.tabulate(variables.length, k -> run.state[variables[k]]))
                    .toArray(double[][]::new);
            double[] units = Vectors.tabulate(rows[0].length, k -> {
                double variance = Moments.variance(Vectors.tabulate(PAIRS, i -> rows[i][k]));
                return variance > 0 ? 1 / Math.sqrt(variance * rows[0].length) : 0;
            });
            BiFunction<Integer, Integer, double[]> between =
                    (one, other) -> MathArrays.ebeMultiply(units, Vectors.less(rows[one], 1, rows[other]));
            for (int i = 0; i < PAIRS && variables.length > 0; i++) {
                double[] first = between.apply(i, (i + 1) % PAIRS);
                double[] second = between.apply((i + 2) % PAIRS, (i + 4) % PAIRS);
                if (Vectors.norm(first) * Vectors.norm(second) > 0) {
                    alignments.increment(Math.pow(MathArrays.cosAngle(first, second), 2));
                }
            }
            // A shadow that blew up has parted.
            double[] distances = Vectors.map(
                    Vectors.tabulate(PAIRS, i -> Vectors.norm(between.apply(i, PAIRS + i))),
                    apart -> Double.isNaN(apart) ? 1 : apart);
            Arrays.sort(distances);
            return distances[PAIRS / 2];
        }

        private static double apart(List<Run> leaders, List<Run> shadows, ToDoubleFunction<Run> value) {
            return Vectors.distance(
                            leaders.stream().mapToDouble(value).toArray(),
                            shadows.stream().mapToDouble(value).toArray())
                    / Math.sqrt(PAIRS);
        }

        private static List<double[]> states(List<Run> runs) {
            return runs.stream().map(run -> run.state).toList();
        }
    }
}
