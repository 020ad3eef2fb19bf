package dev.longshot.sampling.internal.plan;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.internal.doubt.Doubt;
import dev.longshot.sampling.internal.doubt.Doubts;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.paths.PathSample;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The probability of every level that some kept paths can answer. It changes only at their outcomes, so a list holds it all. Its error
 * is that of the nearest estimates of the run, and that of the share of the paths between those which lie beyond the level.
 *
 * @param estimates from the most common to the rarest; each holds for the levels from the one before up to its own
 */
public record TailCurve(List<Estimate> estimates, int sign) {
    /** Outside the run's own levels, an estimate needs this many effective ancestors, and the second number of paths short of it. */
    private static final double FEWEST_ANCESTORS = 15;

    private static final int FEWEST_SHORT = 10;

    /** The checks of a threshold do not reach to an event that is this many times rarer. */
    private static final double FURTHEST = 20;

    /** The doubts of a threshold that say nothing of a more common level. */
    private static final Set<String> LOCAL = Stream.of(
                    DoubtCode.NOT_REACHED,
                    DoubtCode.FEW_HITS,
                    DoubtCode.FEW_ANCESTORS,
                    DoubtCode.HEAVY_TAILS,
                    DoubtCode.UNCONFIRMED,
                    DoubtCode.NO_RETURN_TIME)
            .map(DoubtCode::code)
            .collect(Collectors.toSet());

    /** The methods that draw their runs about the thresholds, and so hardly see the levels on the way. */
    private static final Set<String> AIMED = Set.of("mixture", "causes");

    /** Their error at such a level: for each factor of e from the next threshold, and at most. It is as large as was seen on normal tails. */
    private static final double OFF_AIM_EACH = 0.07;

    private static final double OFF_AIM = 0.18;

    /** They say nothing of a level that is this many times as likely as the next threshold. */
    private static final double FAR_OFF_AIM = 10_000;

    private static final String RUN_AGAIN = "run again with this threshold";

    /**
     * The curve of a run.
     *
     * @param censored whether runs end at the rarest threshold, so that nothing is known beyond it
     * @param method as a result spells it
     */
    public static TailCurve of(KeptPaths kept, boolean censored, String method) {
        UnaryOperator<Estimate> judged = own -> suspected(
                AIMED.contains(method) ? offAim(own, kept.thresholds()) : own,
                kept.thresholds(),
                method.equals("monte-carlo"));
        int sign = kept.keeping().sign();
        NavigableMap<Double, Estimate> curve = new TreeMap<>();
        int first = 0;
        for (int k = 0; k <= kept.anchors().size(); k++) {
            int end = k < kept.anchors().size()
                    ? kept.beyond(kept.anchors().get(k).threshold()).size()
                    : kept.paths().size();
            new Stratum(kept, k, first, end)
                    .estimates()
                    .forEach(found -> curve.put(sign * found.threshold(), judged.apply(found)));
            first = end;
        }
        kept.anchors()
                .forEach(level -> curve.put(
                        sign * level.threshold(), kept.thresholds().contains(level) ? level : judged.apply(level)));
        // A threshold that no kept path tells from the next has a probability of its own, so the curve ends before one
        // that none reaches.
        kept.thresholds().stream()
                .filter(level -> !curve.isEmpty() && sign * level.threshold() <= curve.lastKey())
                .forEach(level -> curve.put(sign * level.threshold(), level));
        List<Estimate> all =
                List.copyOf((censored ? curve.headMap(Moments.max(kept.keeping().heights()), true) : curve).values());
        return new TailCurve(all.stream().map(Bounds::honest).toList(), sign);
    }

    /** The place of the estimate for a threshold, among the levels of a curve. It is refused if it lies outside them. */
    public static int place(double[] levels, int sign, double threshold) {
        if (levels.length == 0
                || !(sign * threshold >= sign * levels[0] && sign * threshold <= sign * levels[levels.length - 1])) {
            throw new IllegalArgumentException(
                    "the threshold " + Numbers.exact(threshold) + " is beyond what the run can answer: "
                            + (levels.length == 0
                                    ? "its paths reach no level"
                                    : "its paths reach from " + Numbers.brief(levels[0]) + " to "
                                            + Numbers.brief(levels[levels.length - 1]))
                            + "; " + RUN_AGAIN);
        }
        return (int) Arrays.stream(levels)
                .takeWhile(level -> sign * level < sign * threshold)
                .count();
    }

    /** The estimate at any threshold within the curve. */
    public Estimate at(double threshold) {
        Estimate found = estimates.get(place(Vectors.of(estimates, Estimate::threshold), sign, threshold));
        return new Estimate(
                threshold, found.probability(), found.standardError(), found.lower(), found.upper(), found.doubts());
    }

    /** Much of a milder level's probability lies in a few runs of large weight. Where none was drawn, its own error does not show that. */
    private static Estimate offAim(Estimate own, List<Estimate> thresholds) {
        double factor = thresholds.stream()
                .mapToDouble(level -> own.probability() / level.probability())
                .filter(times -> times >= 1)
                .min()
                .orElse(1);
        Estimate widened = own.widened(Math.min(OFF_AIM, OFF_AIM_EACH * StrictMath.log(factor)));
        return factor <= FAR_OFF_AIM
                ? widened
                : widened.doubted(
                        DoubtCode.EXTRAPOLATED,
                        "it is far more common than the levels at which the runs were aimed; " + RUN_AGAIN);
    }

    /** A method that is suspect at a threshold is so at every level. */
    private static Estimate suspected(Estimate own, List<Estimate> thresholds, boolean plain) {
        List<Doubt> doubts = new ArrayList<>(Doubts.of(own.doubts()));
        boolean confirmed = plain || thresholds.stream().anyMatch(Estimate::reliable);
        thresholds.stream()
                .flatMap(level -> Doubts.of(level.doubts()).stream())
                .filter(doubt -> !LOCAL.contains(doubt.code()))
                .forEach(doubt -> {
                    if (doubts.stream().noneMatch(known -> known.code().equals(doubt.code()))) {
                        doubts.add(doubt);
                    }
                });
        Estimate judged = own.withDoubts(new Doubts(doubts));
        return confirmed || !judged.reliable()
                ? judged
                : judged.doubted(
                        DoubtCode.UNCONFIRMED,
                        "no threshold of the run passed its checks, so nothing confirms this level; " + RUN_AGAIN);
    }

    /** The paths from one index to before another, which lie beyond the anchor of an index and short of the one before. */
    private record Stratum(KeptPaths kept, int anchor, int first, int end) {
        /** The sums of squares over the ancestors are carried from each outcome to the next. */
        List<Estimate> estimates() {
            List<PathSample.Path> paths = kept.paths().subList(first, end);
            double mass = Moments.sum(paths, PathSample.Path::weight);
            boolean scaled = anchor < kept.anchors().size();
            Map<Long, double[]> families = new HashMap<>();
            paths.forEach(
                    path -> families.computeIfAbsent(path.ancestor(), any -> new double[2])[0] += path.weight() / mass);
            double wholes = Moments.sum(List.copyOf(families.values()), family -> family[0] * family[0]);
            double above = anchor == 0 ? 0 : kept.anchors().get(anchor - 1).probability();
            List<Estimate> found = new ArrayList<>();
            double share = 0;
            double squares = 0;
            double products = 0;
            for (PathSample.Path path : paths) {
                double[] family = Objects.requireNonNull(families.get(path.ancestor()));
                double more = path.weight() / mass;
                share += more;
                squares += more * (2 * family[1] + more);
                products += more * family[0];
                family[1] += more;
                double probability = Math.min(1, above + mass * share);
                double spread = Math.sqrt(
                        scaled ? Math.max(0, squares - 2 * share * products + share * share * wholes) : squares);
                double ancestors = share * share / squares;
                Estimate own = anchored(kept.keeping().sign() * path.height(), probability)
                        .widened(mass
                                * spread
                                / probability
                                * Math.min(2, 1 + 1.5 / (scaled ? Math.min(ancestors, 1 / wholes) : ancestors)));
                found.add(
                        judged(own, Math.pow(probability / mass, 2) / squares, share, end - first - found.size() - 1));
            }
            return found;
        }

        /** With the relative error of the less sure of its anchors. A more common level than any has less of it, as its logarithm is smaller. */
        private Estimate anchored(double threshold, double probability) {
            List<Estimate> near = kept.anchors()
                    .subList(Math.max(0, anchor - 1), Math.min(kept.anchors().size(), anchor + 1));
            Optional<Estimate> rough = near.stream()
                    .max(Comparator.comparing((Estimate level) -> !level.reliable())
                            .thenComparingDouble(level -> level.standardError() / level.probability()));
            if (rough.isEmpty() || (anchor == kept.anchors().size() && Bounds.only(rough.get()))) {
                return new Estimate(threshold, probability, 0, probability, probability, List.of());
            }
            Estimate level = rough.get();
            double part = anchor < kept.anchors().size() || level.probability() == 1
                    ? 1
                    : Math.min(1, StrictMath.log(probability) / StrictMath.log(level.probability()));
            DoubleUnaryOperator moved =
                    end -> Math.min(1, probability * StrictMath.pow(end / level.probability(), part));
            return new Estimate(
                    threshold,
                    probability,
                    part * probability * level.standardError() / level.probability(),
                    moved.applyAsDouble(level.lower()),
                    Bounds.only(level)
                            ? Math.min(1, Math.max(level.upper(), moved.applyAsDouble(level.upper())))
                            : moved.applyAsDouble(level.upper()),
                    level.doubts());
        }

        /** @param below the paths that fall short of it */
        private Estimate judged(Estimate own, double ancestors, double share, int below) {
            boolean mildest = anchor == kept.anchors().size();
            if (anchor > 0 && !mildest) {
                return own;
            }
            if (ancestors < FEWEST_ANCESTORS || (mildest && below < FEWEST_SHORT)) {
                return own.doubted(
                        DoubtCode.FEW_ANCESTORS, "too few of the kept paths end near this level; " + RUN_AGAIN);
            }
            return mildest || share * FURTHEST >= 1
                    ? own
                    : own.doubted(
                            DoubtCode.EXTRAPOLATED,
                            "it is far rarer than the levels at which the run was checked; " + RUN_AGAIN);
        }
    }
}
