package dev.longshot.sampling.internal.particles;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.along.PathRules;
import dev.longshot.sampling.internal.along.Run;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Segmented;
import dev.longshot.sampling.internal.plan.Stage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.rank.Percentile;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;

/**
 * The pilot of a system whose runs are jobs. Each submission may wait hours in a queue, so the plain runs and their perturbed twins take two in
 * all. It is stored by its components' names.
 *
 * @param rows those of a {@link Recording}
 * @param parting null for a stochastic system
 */
record JobPilot(double[][][] rows, @Nullable Parting parting) {
    static final int TWINS = 12;

    /** The twins' sizes are spread between these, as only the program knows what a size means. */
    private static final double SMALLEST = 1e-6;

    private static final double LARGEST = 1e-2;

    /** A distance counts from where the printed digits show it, until the twins have parted. It is a share of the observable's spread. */
    private static final double VISIBLE = 1e-5;

    static Stage.Done<JobPilot> of(PathRules rules, Grid grid, int count, Seed seed, Workers workers) {
        ArraySimulator simulator = rules.simulator;
        Segmented jobs = (Segmented) simulator;
        int end = simulator.steps();
        int fork = simulator.stochastic() ? end : jobs.after(end / 7.0);
        List<double[]> states = new ArrayList<>(simulator.startAll(
                IntStream.range(0, count).mapToObj(seed.child("start")::child).toList()));
        double[][] early = jobs.runAhead(states, fork, seed.child("early")::child);
        simulator.advance(states, 0, fork, seed::child);
        for (int i = 0; i < TWINS && fork < end; i++) {
            double[] twin = simulator.copy(states.get(i % count));
            jobs.cloner(size(i))
                    .perturb(
                            fork * simulator.timeStep(),
                            List.of(new Cloner.Brood<>(twin, 0, List.<double[]>of(twin))),
                            seed);
            states.add(twin);
        }
        double[][] late = jobs.runAhead(states, end, seed.child("late")::child);
        double[][][] rows = IntStream.range(0, count)
                .mapToObj(i -> rows(rules, grid, states.get(i), MathArrays.concatenate(early[i], late[i])))
                .toArray(double[][][]::new);
        states.forEach(simulator::release);
        long steps = (long) count * end + (long) (states.size() - count) * (end - fork);
        workers.done(steps);
        return new Stage.Done<>(new JobPilot(rows, simulator.stochastic() ? null : parting(late, count)), steps);
    }

    private static double size(int twin) {
        return SMALLEST * StrictMath.pow(LARGEST / SMALLEST, twin / (TWINS - 1.0));
    }

    private static double[][] rows(PathRules rules, Grid grid, double[] state, double[] observables) {
        Run run = rules.begin(state, observables[0], 0, false);
        double[][] rows = new double[grid.cells() + 1][];
        for (int point = 0; point < rows.length; point++) {
            while (run.going() && run.at < grid.step(point)) {
                rules.see(run, run.at + 1, observables[(int) run.at]);
            }
            rows[point] = Recording.row(rules, run);
        }
        return rows;
    }

    /**
     * One line is fitted to the logarithms of all the twins' distances, each over its size.
     *
     * @param late the observables after the fork: of some plain runs, and then of the twins
     */
    static Parting parting(double[][] late, int count) {
        int length = late[0].length;
        double spread = Math.sqrt(2
                * IntStream.range(0, length)
                        .mapToDouble(step -> Moments.variance(Vectors.tabulate(count, i -> late[i][step])))
                        .average()
                        .orElse(0));
        SimpleRegression growth = new SimpleRegression();
        List<double[]> gaps = IntStream.range(0, late.length - count)
                .mapToObj(i -> Vectors.less(late[count + i], 1, late[i % count]))
                .toList();
        int longest = 0;
        for (int i = 0; i < gaps.size(); i++) {
            for (int step = 0; step < length && Math.abs(gaps.get(i)[step]) < Parting.PARTED * spread; step++) {
                if (Math.abs(gaps.get(i)[step]) > VISIBLE * spread) {
                    growth.addData(step, StrictMath.log(Math.abs(gaps.get(i)[step]) / spread / size(i)));
                    longest = Math.max(longest, step);
                }
            }
        }
        if (!(growth.getSlope() * longest >= Parting.FOLDINGS)) {
            return new Parting(0, 1, 1, 0, 0, false, new boolean[0]);
        }
        // The mean logarithm of a normal value's size is that of 0.53 deviations.
        double unit = 0.53 * StrictMath.exp(-growth.getIntercept());
        int folding = (int) Math.min(length, Math.ceil(1 / growth.getSlope()));
        double[] effects = Vectors.tabulate(
                gaps.size(),
                i -> Math.abs(Arrays.stream(gaps.get(i), 0, folding).sum()) * unit / size(i));
        double effect = new Percentile().evaluate(effects, 68);
        return new Parting(
                growth.getSlope(), unit, unit, 0, Double.isFinite(effect) ? effect : 0, false, new boolean[0]);
    }
}
