package dev.longshot.sampling.internal.splitting;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.PairedTest;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.plan.Stepper;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import org.apache.commons.statistics.distribution.NormalDistribution;

/**
 * Runs the {@link PairedTest}. A single move hides its bias in the noise of each later time, and the splitter adds up many such biases.
 * So the moved run takes all the splitter's moves, at their own times. It is read after each of the later half, as long after as the
 * horizon lies after the last.
 *
 * @param selections the steps at which the splitter moves its particles: at least one
 */
public record Pairs(Estimation job, Pilot pilot, int[] selections) {
    /** The pairs that are advanced together. */
    private static final int GROUP = 256;

    /** The fewest pairs, whose scatter gives the errors. */
    private static final int FEWEST = 32;

    /** A threshold is compared directly if this many pairs of each kind reached it. */
    private static final int FEWEST_REACHING = 20;

    /** Plans nothing, but says what a test of so many trajectories may take. */
    public static Cost cost(int runs) {
        return Cost.upTo(runs, Math.max(runs, 2.0 * FEWEST), "how long a pair of runs is");
    }

    /** The test of some clones, for about this many trajectories. */
    public PairedTest test(StageHandle stage, Cloning.Moves moves, int runs) {
        long each = 2L * job.steps() - selections[0];
        int pairs = (int) Math.max(FEWEST, (long) runs * job.steps() / each);
        Packing<double[][]> packing = new Packing<>(Packet::addRows, Packet::nextRows, rows -> rows.length * each);
        Stage.Work<PairedTest> work = (seed, workers) -> {
            List<double[][]> groups = workers.map(Math.floorDiv(pairs - 1, GROUP) + 1, group -> {
                int count = Math.min(GROUP, pairs - group * GROUP);
                Seed own = seed.child(group);
                return workers.ledger().once(own, packing, () -> sums(moves.cloner(), count, own, workers));
            });
            List<double[]> sums = groups.stream().flatMap(Arrays::stream).toList();
            return new Stage.Done<>(compared(moves.size(), sums), pairs * each);
        };
        List<Object> inputs = List.of(moves.hash(), pilot.hash(), job.event(), selections, pairs);
        return stage.result(PairedTest.class, inputs, work).value();
    }

    /** For each pair, the sums over its readings: of exp(score) and then of each threshold's hits, the moved run's after the other's. */
    private double[][] sums(Cloner<double[]> cloner, int count, Seed seed, Workers workers) {
        Stepper stepper = new Stepper(job.simulator(), workers);
        int end = job.simulator().steps();
        int lag = end - selections[selections.length - 1];
        double[] known = MathArrays.scale(job.event().side().sign(), pilot.get().finals());
        Arrays.sort(known);
        double[][] sums = new double[count][2 + 2 * job.event().thresholds().size()];
        List<double[]> plain = stepper.start(count, seed.child("start"));
        double[] now = stepper.advance(plain, 0, selections[0], seed);
        List<double[]> moved = plain.stream().map(double[]::clone).toList();
        List<double[]> both = Stream.concat(moved.stream(), plain.stream()).toList();
        for (int k = 0; k < selections.length; k++) {
            int next = k + 1 < selections.length ? selections[k + 1] : end;
            int read = Math.min(next, selections[k] + lag);
            double time = selections[k] * job.simulator().timeStep();
            cloner.perturb(time, Cloning.broods(moved, Arrays.copyOf(now, count)), seed.child(k));
            double[] readings = stepper.advance(both, selections[k], read, seed);
            now = next > read ? stepper.advance(both, read, next, seed) : readings;
            if (!Arrays.stream(now).allMatch(Double::isFinite)) {
                sums[0][0] = Double.NaN;
                return sums;
            }
            for (int i = 0; k >= selections.length / 2 && i < readings.length; i++) {
                add(readings[i], known, 1 - i / count, sums[i % count]);
            }
        }
        return sums;
    }

    private void add(double reading, double[] known, int kind, double[] sums) {
        Event event = job.event();
        int place = Arrays.binarySearch(known, event.side().sign() * reading);
        double below = ((place < 0 ? -place - 1 : place) + 0.5) / (known.length + 1);
        sums[kind] += StrictMath.exp(NormalDistribution.of(0, 1).inverseCumulativeProbability(below));
        for (int level = 0; level < event.thresholds().size(); level++) {
            sums[2 + 2 * level + kind] +=
                    event.side().reaches(reading, event.thresholds().get(level)) ? 1 : 0;
        }
    }

    private PairedTest compared(double size, List<double[]> sums) {
        if (sums.stream().anyMatch(row -> Double.isNaN(row[0]))) {
            return PairedTest.wrecked(size);
        }
        List<Double> thresholds = job.event().thresholds();
        PairedTest.Direct bulk = change(0, sums, 0);
        List<PairedTest.Direct> direct = new ArrayList<>();
        for (int level = 0; level < thresholds.size(); level++) {
            int column = 2 + 2 * level;
            if (sums.stream().filter(row -> row[column] + row[column + 1] > 0).count() >= 2 * FEWEST_REACHING) {
                direct.add(change(thresholds.get(level), sums, column));
            }
        }
        long readings = (long) sums.size() * (selections.length - selections.length / 2);
        return new PairedTest(size, bulk.change(), bulk.error(), readings, List.copyOf(direct));
    }

    /** The ratio of two neighbouring columns' totals. Half a hit on each side keeps it finite. */
    private static PairedTest.Direct change(double threshold, List<double[]> sums, int column) {
        double plain = 0.5 + Moments.sum(sums, row -> row[column]);
        double moved = 0.5 + Moments.sum(sums, row -> row[column + 1]);
        double[] parts = Vectors.of(sums, row -> row[column + 1] / moved - row[column] / plain);
        return new PairedTest.Direct(
                threshold, StrictMath.log(moved / plain), Math.sqrt(parts.length * Moments.variance(parts)));
    }
}
