package dev.longshot.sampling.internal.direct;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.Replicate;
import dev.longshot.sampling.Tail;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Levels;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The errors and doubts of an average over time. Runs are independent where their readings are not, so the sampling error is the
 * spread between runs. What is asked for is the probability at the horizon, so the error and the interval also allow for drift.
 *
 * @param total the visits of all the runs, by level
 */
record AverageErrors(Levels levels, List<Visits> total, int particles, long runs) {

    private static final double EACH_SIDE = 0.025;
    private static final int FEWEST_VISITORS = 10;
    private static final int FEWEST_CARRIERS = 30;
    private static final int FEWEST_IN_VARIANCE = 4;

    /** A drift has one direction, so the bound on it is one-sided. */
    private static final double TREND_QUANTILE = 1.645;

    /** A far tail settles last, where there are fewest runs to show it. So a trend this large is doubted on less evidence. */
    private static final double LARGE_TREND = 0.1;

    private static final double LARGE_TREND_ERRORS = 2;

    /**
     * The estimates at all the levels.
     *
     * @param replicates the visits, by replicate and then by level
     * @param steps those of one run
     */
    Tail of(List<List<Visits>> replicates, int steps) {
        List<Replicate> each = replicates.stream()
                .map(visits -> new Replicate(
                        Vectors.of(visits, level -> level.sum() / particles),
                        Vectors.of(visits, Visits::carriers),
                        (long) particles * steps,
                        List.of(),
                        Optional.empty()))
                .toList();
        List<Estimate> sampled = Tail.of(levels.all(), each, particles).estimates();
        List<Estimate> estimates = IntStream.range(0, total.size())
                .mapToObj(level -> judged(sampled.get(level), total.get(level)))
                .toList();
        return new Tail(estimates, each, 0, List.of());
    }

    private Estimate judged(Estimate sampled, Visits visits) {
        // If every run does the same, this is the least probability that it could have.
        double unanimous = StrictMath.pow(EACH_SIDE, 1.0 / runs);
        if (visits.visitors() == 0) {
            return new Estimate(sampled.threshold(), 0, 1.0 / runs, 0, 1 - unanimous, List.of())
                    .doubted(
                            DoubtCode.NOT_REACHED, "not reached by any of " + runs + " trajectories; raise the budget");
        }
        double p = sampled.probability();
        // One run has no spread.
        double error = Double.isFinite(sampled.standardError()) ? sampled.standardError() / p : 1;
        double reach = TREND_QUANTILE * StrictMath.hypot(error, visits.trendError());
        double trend = visits.trend();
        double lower =
                runs == 1 ? 0 : Math.min(p * unanimous, Math.min(sampled.lower(), p * StrictMath.exp(trend - reach)));
        double upper = runs == 1 ? 1 : Math.min(1, Math.max(sampled.upper(), p * StrictMath.exp(trend + reach)));
        Estimate estimate = new Estimate(sampled.threshold(), p, p * error, lower, upper, List.of());
        return allowForDrift(counted(estimate, visits), visits);
    }

    private Estimate counted(Estimate estimate, Visits visits) {
        if (visits.visitors() < FEWEST_VISITORS) {
            return estimate.doubted(
                    DoubtCode.FEW_HITS,
                    "reached by only " + visits.visitors() + " of " + runs + " trajectories; raise the budget");
        }
        if (visits.carriers() < FEWEST_CARRIERS) {
            return estimate.doubted(
                    DoubtCode.FEW_ANCESTORS,
                    String.format(
                            Locale.ROOT,
                            "only about %.0f independent runs carry the estimate; raise the budget, or use splitting",
                            visits.carriers()));
        }
        return visits.carriersOfError() >= FEWEST_IN_VARIANCE
                ? estimate
                : estimate.doubted(
                        DoubtCode.HEAVY_TAILS,
                        String.format(
                                Locale.ROOT,
                                "a few long visits dominate: of %d runs that reached it, about %.0f carry its error, which is then too small; raise the budget",
                                visits.visitors(),
                                visits.carriersOfError()));
    }

    /** A drift that shows at another level counts too, unless it is lost in this one's sampling error. */
    private Estimate allowForDrift(Estimate estimate, Visits own) {
        double p = estimate.probability();
        double elsewhere = total.stream()
                .filter(other -> other.sum() > own.sum() && other.sum() < runs)
                // A shift or a stretch of the law changes ln p by more, the further out it lies: about in proportion.
                .mapToDouble(other -> other.drift() * StrictMath.log(p) / StrictMath.log(other.sum() / runs))
                .max()
                .orElse(0);
        double trend = Math.abs(own.trend());
        double here =
                Math.max(own.drift(), trend > Math.max(LARGE_TREND, LARGE_TREND_ERRORS * own.trendError()) ? trend : 0);
        double drift = Math.max(here, elsewhere);
        // A trend that is too weak to be sure of is still the best guess at the bias. Chance adds its variance to its
        // square.
        double suspected = Math.sqrt(Math.max(0, trend * trend - own.trendError() * own.trendError()));
        Estimate wide = estimate.widened(Math.min(1, drift));
        double error = Math.max(wide.standardError(), StrictMath.hypot(estimate.standardError(), p * suspected));
        Estimate widened = new Estimate(wide.threshold(), p, error, wide.lower(), wide.upper(), wide.doubts());
        return here == 0 && elsewhere <= estimate.standardError() / p
                ? widened
                : widened.doubted(
                        DoubtCode.NOT_STATIONARY,
                        "the tail still changes with time, by about " + Numbers.percent(drift)
                                + " here, so its average is not its value at the horizon; raise estimator.from, or use plain Monte Carlo");
    }
}
