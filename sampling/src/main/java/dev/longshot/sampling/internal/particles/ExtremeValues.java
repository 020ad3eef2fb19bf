package dev.longshot.sampling.internal.particles;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Witness;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Gamma;

/**
 * What a fit of extreme values to plain runs gives, for comparison. Both laws are fitted by probability-weighted moments, which suit small
 * samples (Hosking, Wallis and Wood, 1985; Hosking and Wallis, 1987). No estimate rests on it.
 */
public final class ExtremeValues {
    public static final String GEV = "a GEV fit to the plain runs, for comparison only";
    public static final String PARETO = "a generalised Pareto fit to the plain runs, for comparison only";

    private static final int FEWEST = 20;

    /** The Pareto law is fitted to this share of the runs, or to the second number if that is more. */
    private static final double TAIL = 0.2;

    private static final int FEWEST_IN_TAIL = 10;

    private ExtremeValues() {}

    /** @param maxima whether each height is the greatest of a stretch, so that the generalised extreme value law is the one to fit */
    static Optional<Witness> of(double[] heights, boolean maxima, Event event) {
        double[] sorted = Arrays.stream(heights).sorted().toArray();
        if (sorted.length < FEWEST) {
            return Optional.empty();
        }
        DoubleUnaryOperator tail = maxima ? gev(sorted) : pareto(sorted);
        List<Estimate> estimates = event.thresholds().stream()
                .map(level -> new Estimate(
                                level, tail.applyAsDouble(event.side().sign() * level), Double.NaN, 0, 1, List.of())
                        .doubted(DoubtCode.EXTRAPOLATED, "it rests on the form of a law; use it only for comparison"))
                .toList();
        return estimates.stream().allMatch(one -> one.probability() >= 0)
                ? Optional.of(new Witness(maxima ? GEV : PARETO, false, estimates, 0))
                : Optional.empty();
    }

    /** The probability beyond a height. As in the papers, a positive k is a bounded tail. */
    static DoubleUnaryOperator gev(double[] sorted) {
        double mean = moment(sorted, 0);
        double spread = 2 * moment(sorted, 1) - mean;
        double c = spread / (3 * moment(sorted, 2) - mean) - StrictMath.log(2) / StrictMath.log(3);
        double k = 7.859 * c + 2.9554 * c * c;
        double gamma = Gamma.gamma(1 + k);
        double scale = spread * k / (gamma * (1 - StrictMath.pow(2, -k)));
        double location = mean + scale * (gamma - 1) / k;
        return height -> -StrictMath.expm1(-beyond((height - location) / scale, k));
    }

    /** The same, which is the runs' own share up to where the fitted tail begins. */
    static DoubleUnaryOperator pareto(double[] sorted) {
        int count = Math.max(FEWEST_IN_TAIL, (int) (TAIL * sorted.length));
        double base = sorted[sorted.length - count - 1];
        double[] excesses =
                Vectors.map(Arrays.copyOfRange(sorted, sorted.length - count, sorted.length), height -> height - base);
        double mean = moment(excesses, 0);
        double k = mean / (2 * moment(excesses, 1) - mean) - 2;
        return height -> (height <= base
                        ? (double) Arrays.stream(sorted)
                                .filter(own -> own >= height)
                                .count()
                        : count * beyond((height - base) / ((1 + k) * mean), k))
                / sorted.length;
    }

    private static double beyond(double reduced, double k) {
        return StrictMath.pow(Math.max(0, 1 - k * reduced), 1 / k);
    }

    /** The unbiased estimate of E[X·F(X)^r]. */
    private static double moment(double[] sorted, int r) {
        return Moments.mean(Vectors.tabulate(
                sorted.length,
                i -> IntStream.range(0, r)
                        .mapToDouble(j -> (i - j) / (sorted.length - 1.0 - j))
                        .reduce(sorted[i], (one, other) -> one * other)));
    }
}
