package dev.longshot.sampling.internal.splitting;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.PairedTest;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.plan.Stepper;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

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
            long readings = (long) pairs * (selections.length - selections.length / 2);
            return new Stage.Done<>(scale().compared(moves.size(), sums, readings), pairs * each);
        };
        List<Object> inputs = List.of(moves.hash(), pilot.hash(), job.event(), selections, pairs);
        return stage.result(PairedTest.class, inputs, work).value();
    }

    private PairedSums scale() {
        return PairedSums.of(job.event(), pilot.get().finals());
    }

    /** For each pair, the sums over its readings. */
    private double[][] sums(Cloner<double[]> cloner, int count, Seed seed, Workers workers) {
        Stepper stepper = new Stepper(job.simulator(), workers);
        int end = job.simulator().steps();
        int lag = end - selections[selections.length - 1];
        PairedSums scale = scale();
        double[][] sums = new double[count][scale.width()];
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
                scale.add(readings[i], i < count, sums[i % count]);
            }
        }
        return sums;
    }
}
