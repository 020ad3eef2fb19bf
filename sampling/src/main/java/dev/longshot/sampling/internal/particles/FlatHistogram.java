package dev.longshot.sampling.internal.particles;

import dev.longshot.sampling.internal.math.Vectors;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import org.apache.commons.math3.util.FastMath;

/**
 * The importance for a noisy system's first passage: 1 over the share of the time that plain runs would spend above a particle's score.
 * Every factor of rarity then holds about as many particles, and common runs are never all dropped. The weighted population measures
 * those shares itself, as it goes.
 */
final class FlatHistogram implements Importance {
    private static final int BINS = 200;

    /** A share is measured where this many particles have been above its level. */
    private static final int FEWEST = 12;

    /** Beyond that the logarithm goes on along a straight line, by at most this much. */
    private static final double FURTHEST = 2;

    private final Function<Cohort, double[]> scores;
    private final DoubleUnaryOperator place;

    /** The weight that was seen in each bin, and then the count. */
    private final double[] seen = new double[2 * (BINS + 1)];

    /**
     * For scores from a common one up to the event's.
     *
     * @param spread of common scores, beyond a few of which the bins widen, as a heavy tail needs; 0 for even bins
     */
    FlatHistogram(Function<Cohort, double[]> scores, double low, double high, double spread) {
        this.scores = scores;
        DoubleUnaryOperator scale = score -> spread > 0 ? FastMath.log1p((score - low) / (4 * spread)) : score - low;
        place = score -> score > low && high > low
                ? Math.min(BINS, BINS * scale.applyAsDouble(score) / scale.applyAsDouble(high))
                : 0;
    }

    @Override
    public Logs of(Cohort particles) {
        double[] places = Vectors.map(scores.apply(particles), place);

        double[] weights = particles.values(particle -> StrictMath.exp(particle.run.logWeight));
        for (int i = 0; i < places.length; i++) {
            seen[(int) places[i]] += weights[i];
            seen[BINS + 1 + (int) places[i]]++;
        }
        double[] depths = depths();
        return new Logs(Vectors.map(places, at -> {
            int bin = Math.min(BINS - 1, (int) at);
            return depths[bin] + (at - bin) * (depths[bin + 1] - depths[bin]);
        }));
    }

    @Override
    public double[] memory() {
        return seen;
    }

    /** Minus the logarithm of the weight above each bin's lower edge. */
    private double[] depths() {
        double[] depths = new double[BINS + 1];
        double weight = 0;
        double count = 0;
        int measured = 0;
        for (int bin = BINS; bin >= 0; bin--) {
            weight += seen[bin];
            count += seen[BINS + 1 + bin];
            depths[bin] = -StrictMath.log(weight);
            measured = count >= FEWEST ? Math.max(measured, bin) : measured;
        }
        int earlier = measured;
        while (earlier > 0 && depths[measured] - depths[earlier] < FURTHEST) {
            earlier--;
        }
        double slope = measured == earlier ? 0 : (depths[measured] - depths[earlier]) / (measured - earlier);
        for (int bin = measured + 1; bin <= BINS; bin++) {
            depths[bin] = depths[measured] + Math.min(FURTHEST, slope * (bin - measured));
        }
        return Vectors.map(depths, depth -> depth - depths[0]);
    }
}
