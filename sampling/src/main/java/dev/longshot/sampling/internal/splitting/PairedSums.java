package dev.longshot.sampling.internal.splitting;

import dev.longshot.sampling.Event;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.PairedTest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.statistics.distribution.NormalDistribution;

/**
 * Turns the readings of pairs of runs into a {@link PairedTest}. Each pair has a row of sums: of exp(normal score) and then of each
 * threshold's hits, the moved run's after the other's.
 *
 * @param known some plain readings, signed towards the event and sorted, which give the scores
 */
public record PairedSums(Event event, double[] known) {
    /** A threshold is compared directly if this many pairs of each kind reached it. */
    private static final int FEWEST_REACHING = 20;

    public static PairedSums of(Event event, double[] plain) {
        double[] known = Vectors.scaled(plain, event.side().sign());
        Arrays.sort(known);
        return new PairedSums(event, known);
    }

    /** That of a row. */
    public int width() {
        return 2 + 2 * event.thresholds().size();
    }

    /** Adds a reading to its pair's row. */
    public void add(double reading, boolean moved, double[] sums) {
        int kind = moved ? 1 : 0;
        int place = Arrays.binarySearch(known, event.side().sign() * reading);
        double below = ((place < 0 ? -place - 1 : place) + 0.5) / (known.length + 1);
        sums[kind] += StrictMath.exp(NormalDistribution.of(0, 1).inverseCumulativeProbability(below));
        for (int level = 0; level < event.thresholds().size(); level++) {
            sums[2 + 2 * level + kind] +=
                    event.side().reaches(reading, event.thresholds().get(level)) ? 1 : 0;
        }
    }

    /** The test, from rows in which NaN marks runs that blew up. */
    public PairedTest compared(double size, List<double[]> sums, long readings) {
        if (sums.stream().anyMatch(row -> Double.isNaN(row[0]))) {
            return PairedTest.wrecked(size);
        }
        List<Double> thresholds = event.thresholds();
        PairedTest.Direct bulk = change(0, sums, 0);
        List<PairedTest.Direct> direct = new ArrayList<>();
        for (int level = 0; level < thresholds.size(); level++) {
            int column = 2 + 2 * level;
            if (sums.stream().filter(row -> row[column] + row[column + 1] > 0).count() >= 2 * FEWEST_REACHING) {
                direct.add(change(thresholds.get(level), sums, column));
            }
        }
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
