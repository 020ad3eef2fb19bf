package dev.longshot.sampling.internal.plan;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.Event;
import java.util.List;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;

/**
 * Takes the interval from an estimate whose doubts say that it cannot be believed. Too few ancestors give too small a spread as well as too
 * small a mean, and no spread shows a missed route. What is left is a bound: an interval from 0, to 1 if nothing is known.
 */
public final class Bounds {
    /** The runs may still support the interval at a more common level. */
    private static final Set<DoubtCode> THIN = Set.of(DoubtCode.FEW_ANCESTORS, DoubtCode.HEAVY_TAILS);

    /** The method is suspect at every level. */
    private static final Set<DoubtCode> BIASED = Set.of(
            DoubtCode.MISSED_ROUTE,
            DoubtCode.PILOT_DISAGREES,
            DoubtCode.MONTE_CARLO_DISAGREES,
            DoubtCode.CLONE_BIAS,
            DoubtCode.BLOW_UPS,
            DoubtCode.CUT_SHORT,
            DoubtCode.SLOW_MIXING);

    private Bounds() {}

    /** Whether an estimate has a number, but no interval about it. */
    public static boolean only(Estimate estimate) {
        return estimate.probability() > 0 && (estimate.lower() == 0 || has(estimate, THIN) || has(estimate, BIASED));
    }

    /** An estimate as it may be printed, where nothing else is known. */
    public static Estimate honest(Estimate estimate) {
        return only(estimate) && estimate.lower() > 0 ? atMost(estimate, 1) : estimate;
    }

    /**
     * The same for one method's estimates at several levels. An event is no likelier than a more common one.
     *
     * @param plain the bound that plain runs put on the probability at a level
     */
    public static List<Estimate> honest(Event.Side side, List<Estimate> all, DoubleUnaryOperator plain) {
        return all.stream()
                .map(own -> {
                    if (!only(own) || own.lower() == 0) {
                        return own;
                    }
                    double upper = all.stream()
                            .filter(other -> other.reliable()
                                    && !has(own, BIASED)
                                    && side.reaches(own.threshold(), other.threshold()))
                            .mapToDouble(other -> Math.max(other.upper(), own.upper()))
                            .reduce(plain.applyAsDouble(own.threshold()), Math::min);
                    return atMost(own, Math.max(upper, own.probability()));
                })
                .toList();
    }

    private static Estimate atMost(Estimate own, double upper) {
        return new Estimate(own.threshold(), own.probability(), own.standardError(), 0, upper, own.doubts());
    }

    private static boolean has(Estimate estimate, Set<DoubtCode> kinds) {
        return kinds.stream().map(DoubtCode::code).anyMatch(estimate.doubtCodes()::contains);
    }
}
