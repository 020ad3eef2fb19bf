package dev.longshot.sampling.internal.particles;

import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;

/**
 * How far the logarithm of the importance leaps between two selections, next to the event. If it does with a deviation s, then the
 * estimate is made by leaps of s deviations, and its variance by longer ones still. A population too small to meet those is usually low,
 * and its own error does not know. Coarse steps in a steep well do that.
 *
 * <p>Too few particles leap upwards to measure that. But the importance is a martingale, so its logarithm falls by s²/2 on average.
 */
final class Leaps {
    /** On eight wells with exact answers, intervals held up to this length of leap, and beyond it needed this much for each unit. */
    private static final double SEEN = 0.68;

    private static final double ERROR = 3;
    private static final double LARGEST = 1;

    /** The sums of squares and products of the depths before and after, and the counts of the particles and of the selections. */
    private final double[] sums = new double[4];

    /** A selection leaves each particle a weight of about 1 over its importance, so the weight tells its depth then. */
    void add(double[] logWeights, double[] logImportances) {
        double[] before = Vectors.map(logWeights, log -> -log);
        double mean = Moments.mean(before);
        double[] anomalies = Vectors.map(before, depth -> depth - mean);
        sums[0] += Vectors.dot(anomalies, anomalies);
        sums[1] += Vectors.dot(anomalies, logImportances);
        sums[2] += logWeights.length;
        sums[3]++;
    }

    /** The error in the logarithm of an estimate that its genealogy cannot show. */
    double unseenError(double probability) {
        double fall = sums[0] > 0 ? 1 - sums[1] / sums[0] : 0;
        // The deviation s at the level, over the most deviations that so many moves would show.
        double length =
                fall > 0 ? Math.sqrt(fall * StrictMath.log(sums[3] / probability) / StrictMath.log1p(sums[2])) : 0;
        return Math.min(LARGEST, ERROR * Math.max(0, length - SEEN));
    }

    /** What it has seen, for a checkpoint. It is restored by writing into this array. */
    double[] memory() {
        return sums;
    }
}
