package dev.longshot.sampling.internal.plan;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.OrnsteinUhlenbeck;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.paths.Keep;
import dev.longshot.sampling.internal.paths.Keeping;
import dev.longshot.sampling.internal.paths.PathPoint;
import dev.longshot.sampling.internal.paths.PathSample;
import dev.longshot.sampling.internal.paths.StateStore;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class KeptPathsTest {
    /** A hundred independent paths of the heights 99 down to 0, each of the weight 0.01. */
    private static Stages.Kept even() {
        List<PathSample.Path> paths = IntStream.range(0, 100)
                .mapToObj(i -> new PathSample.Path(i, 0.01, 99 - i, new PathPoint(0, 0, new double[0], true, null)))
                .toList();
        return new Stages.Kept(
                new PathSample(paths, 0),
                new Keeping(Keep.USUAL, OrnsteinUhlenbeck.of(1, 1, 0.5, 1), false, new int[0], 1, new double[] {80}),
                StateStore.NONE);
    }

    private static Estimate estimate(double threshold, double probability) {
        return new Estimate(
                threshold, probability, 0.01 * probability, 0.98 * probability, 1.02 * probability, List.of());
    }

    @Test
    void theWeightsAddUpToEachEstimateAndALevelThatContradictsAThresholdIsPassedOver() {
        KeptPaths kept = KeptPaths.of(even(), List.of(estimate(80, 0.1), estimate(50, 0.6), estimate(90, 0.15)), 1);
        assertEquals(
                List.of(80.0, 50.0),
                kept.anchors().stream().map(Estimate::threshold).toList());
        assertEquals(0.1, Moments.sum(kept.beyond(80), PathSample.Path::weight), 1e-12);
        assertEquals(0.6, Moments.sum(kept.beyond(50), PathSample.Path::weight), 1e-12);
    }

    @Test
    void betweenTwoLevelsTheErrorIsBinomialAndOutsideThePathsThereIsNoAnswer() {
        TailCurve curve = TailCurve.of(
                KeptPaths.of(even(), List.of(estimate(80, 0.2), estimate(40, 0.6)), 2), false, "population");
        assertEquals(0.4, curve.at(59.5).probability(), 1e-12);
        assertEquals(0.4 * Math.sqrt(0.25 / 40), curve.at(59.5).standardError(), 0.004);
        assertEquals(List.of("few-ancestors"), curve.at(97).doubtCodes());
        assertTrue(assertThrows(IllegalArgumentException.class, () -> curve.at(99.5))
                .getMessage()
                .contains("beyond what the run can answer"));
    }

    @Test
    void aBiasAtAThresholdIsSuspectedAtEveryLevelAndAPassageSaysNothingBeyondIt() {
        TailCurve curve = TailCurve.of(
                KeptPaths.of(
                        even(),
                        List.of(estimate(80, 0.2).doubted(Estimate.DoubtCode.CLONE_BIAS, "it is biased; mend it")),
                        1),
                true,
                "population");
        assertEquals(List.of("clone-bias"), curve.at(30).doubtCodes());
        assertThrows(IllegalArgumentException.class, () -> curve.at(81));
    }

    @Test
    void copiesOfAPathDoNotNarrowAMean() {
        KeptPaths.Mean single = KeptPaths.mean(new double[] {1, 2, 6}, new double[] {1, 1, 1}, new long[] {0, 1, 2});
        KeptPaths.Mean copied = KeptPaths.mean(
                new double[] {1, 1, 2, 2, 6, 6}, new double[] {1, 1, 1, 1, 1, 1}, new long[] {0, 0, 1, 1, 2, 2});
        assertEquals(Math.sqrt(7.0 / 3), single.standardError(), 1e-12);
        assertEquals(single.standardError(), copied.standardError(), 1e-12);
    }

    @Test
    void aRatioJoinsTwoIntervalsOnTheLogarithm() {
        Ratio ratio = Ratio.of(
                new Estimate(0, 0.02, 0.01, 0.02 * Math.exp(-0.3), 0.02 * Math.exp(0.6), List.of()),
                new Estimate(0, 0.01, 0.01, 0.01 * Math.exp(-0.8), 0.01 * Math.exp(0.4), List.of()));
        assertArrayEquals(
                new double[] {2, 2 * Math.exp(-0.5), 2 * Math.E},
                new double[] {ratio.value(), ratio.lower(), ratio.upper()},
                1e-12);
        assertEquals(
                Double.POSITIVE_INFINITY,
                Ratio.of(estimate(0, 0.1), Estimate.ofHits(0, 0, 100)).upper());
    }
}
