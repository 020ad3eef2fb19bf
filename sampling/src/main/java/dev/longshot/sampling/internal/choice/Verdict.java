package dev.longshot.sampling.internal.choice;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.BiasCheck;
import dev.longshot.sampling.internal.plan.Bounds;
import dev.longshot.sampling.internal.plan.TailResult;
import dev.longshot.sampling.internal.plan.Witness;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Decides whether estimates have earned their trust. Replicates that agree with each other are no evidence: they may all miss
 * the same route, or share the same bias. So an estimate must agree with the pilot where that reaches, and a second, unlike method
 * must have reached it without finding more.
 *
 * <p>An exact method can be far too low, but by Markov's inequality hardly far too high. Of two exact methods that disagree, the
 * higher is therefore the better evidence.
 *
 * @param witnesses short runs of other methods
 * @param exact whether the estimates' own method leaves the system as it is
 * @param basis what their trust rests on, beside the witnesses
 */
public record Verdict(
        Event.Side side,
        Optional<Histories> pilot,
        List<Witness> witnesses,
        boolean exact,
        BiasCheck.Basis basis,
        Advice advice) {
    /** Estimates disagree beyond this many standard errors of their logarithms. Sound ones do so about 3 times in 1,000. */
    private static final double DISAGREEMENT = 3;
    /** The pilot is asked at many levels, so it needs more. */
    private static final double PILOT_DISAGREEMENT = 4;

    static final int FEWEST_HITS = 10;
    /** An exact estimate that is this precise stands against a lower one. */
    private static final double PRECISE = 0.1;

    /** One that is this precise is confirmed by a lower one, unless that is reliable or has found next to none of it. */
    private static final double FAIR = 0.3;

    /** A trial is sound up to this relative error, if nothing but its spread is doubted. About four runs then carry it. */
    private static final double ROUGH = 0.5;

    /** By Markov's inequality, even a trial that is not sound is this many times too high less than once in as many. */
    static final double IMPLAUSIBLE = 30;

    /**
     * The estimates with their doubts.
     *
     * @param all at the user's thresholds, and then at other levels, which only the pilot is asked about
     */
    public List<Estimate> on(List<Estimate> all, int thresholds) {
        Optional<String> atOdds = all.stream()
                .skip(thresholds)
                .filter(Estimate::reliable)
                .flatMap(other -> againstPilot(other).stream())
                .findFirst();
        List<Estimate> judged = new ArrayList<>(all);
        for (int level = 0; level < thresholds; level++) {
            Estimate own = all.get(level);
            if (own.probability() > 0) {
                Estimate witnessed = witnessed(own, level);
                judged.set(
                        level,
                        againstPilot(own)
                                .or(() -> atOdds)
                                .filter(doubt -> basis != BiasCheck.Basis.PLAIN_RUNS
                                        && !own.doubtCodes().contains(DoubtCode.PILOT_DISAGREES.code()))
                                .map(doubt -> witnessed.doubted(DoubtCode.PILOT_DISAGREES, doubt))
                                .orElse(witnessed));
            }
        }
        IntStream.range(0, thresholds)
                .filter(level -> all.get(level).probability() == 0)
                .forEach(level -> judged.set(level, bounded(all.get(level), level, judged.subList(0, thresholds))));
        return Bounds.honest(
                side,
                judged,
                level -> pilot.map(runs ->
                                Estimate.ofHits(level, hits(level), runs.runs()).upper())
                        .orElse(1.0));
    }

    /** A result whose checks were turned off. */
    public static TailResult unchecked(TailResult result) {
        String reason =
                "the checks were turned off, so nothing has looked for a bias or a missed route; leave estimator.checks out to have it checked";
        return result.with(
                result.summary().estimates().stream()
                        .map(own -> own.probability() > 0 ? own.doubted(DoubtCode.UNCHECKED, reason) : own)
                        .toList(),
                result.evidence());
    }

    /** The standard error of an estimate's logarithm. */
    public static double error(Estimate estimate) {
        return estimate.standardError() / estimate.probability();
    }

    /** Whether a trial's finding can confirm an answer or contradict one. */
    public static boolean sound(Estimate trial) {
        Set<String> few = Set.of(DoubtCode.FEW_ANCESTORS.code(), DoubtCode.HEAVY_TAILS.code());
        return trial.probability() > 0 && few.containsAll(trial.doubtCodes()) && error(trial) <= ROUGH;
    }

    /** Whether neither is too high for the other to be right. */
    public static boolean agree(Estimate first, Estimate second) {
        return !exceeds(first, second) && !exceeds(second, first);
    }

    /** Whether the first is too high for the second to be right. */
    public static boolean exceeds(Estimate first, Estimate second) {
        return first.probability() > 0
                && (second.probability() == 0
                        || StrictMath.log(first.probability() / second.probability())
                                > DISAGREEMENT * StrictMath.hypot(error(first), error(second)) + 1e-9);
    }

    private Estimate witnessed(Estimate own, int level) {
        Estimate judged = own;
        boolean confirmed = basis != BiasCheck.Basis.NEEDS_SECOND_METHOD || hits(own.threshold()) >= FEWEST_HITS;
        boolean stands = exact && error(own) <= PRECISE;
        boolean contradicted = false;
        for (Witness witness : witnesses) {
            Estimate other = witness.estimates().get(level);
            boolean telling = sound(other) || other.probability() > IMPLAUSIBLE * own.probability();
            if (!telling || !witness.exact() || basis == BiasCheck.Basis.PLAIN_RUNS) {
                continue;
            }
            boolean higher = exceeds(other, own);
            boolean lower = exceeds(own, other);
            if (higher || (lower && !exact && other.reliable())) {
                judged = judged.doubted(
                        higher && exact ? DoubtCode.MISSED_ROUTE : DoubtCode.CLONE_BIAS,
                        "the method '" + witness.name() + "' gave "
                                + Numbers.brief(other.probability() / own.probability())
                                + " times as much, so this one "
                                + (higher && exact ? "misses a route to the event" : "is biased by its clones")
                                + "; " + advice.onDisagreement());
            }
            confirmed |= sound(other)
                    && (!lower
                            || !exact
                            || (error(own) <= FAIR && IMPLAUSIBLE * other.probability() > own.probability()));
            contradicted |= lower && exact && !stands && other.reliable();
            if (other.reliable() && error(other) < error(own) && (!stands || other.probability() > own.probability())) {
                judged = reaching(judged, other.probability(), other.probability());
            }
        }
        return confirmed && !contradicted
                ? judged
                : judged.doubted(
                        DoubtCode.UNCONFIRMED,
                        "no second method confirmed it, and replicates that agree may all miss the same route; "
                                + advice.onNoWitness());
    }

    private Optional<String> againstPilot(Estimate own) {
        long hits = hits(own.threshold());
        int runs = pilot.map(Histories::runs).orElse(0);
        double larger = Math.max(own.probability() * runs, (double) hits);
        return larger >= FEWEST_HITS
                        && Math.abs(own.probability() * runs - (double) hits)
                                > PILOT_DISAGREEMENT * StrictMath.hypot(own.standardError() * runs, Math.sqrt(larger))
                ? Optional.of("it disagrees with the pilot, which gave " + Numbers.probability((double) hits / runs)
                        + " at " + Numbers.brief(own.threshold()) + " where this method gave "
                        + Numbers.probability(own.probability())
                        + "; use estimator.type: monte-carlo, and check a program's draws against its seeds")
                : Optional.empty();
    }

    /** An event that was never reached is no likelier than plain runs allow, nor than a trusted, more common one. */
    private Estimate bounded(Estimate own, int level, List<Estimate> others) {
        double upper = pilot.filter(runs -> hits(own.threshold()) == 0)
                .map(runs -> Math.min(own.upper(), 1 - StrictMath.pow(0.025, 1.0 / runs.runs())))
                .orElse(own.upper());
        for (Estimate other : others) {
            upper = other.reliable() && side.reaches(own.threshold(), other.threshold())
                    ? Math.min(upper, other.upper())
                    : upper;
        }
        for (Witness witness : witnesses) {
            Estimate other = witness.estimates().get(level);
            upper = witness.exact() && other.probability() > 0 && own.upper() == 1
                    ? Math.max(upper, other.upper())
                    : upper;
        }
        return new Estimate(own.threshold(), 0, own.standardError(), 0, upper, own.doubts());
    }

    private long hits(double level) {
        return pilot.map(runs -> Arrays.stream(runs.finals())
                        .filter(value -> side.reaches(value, level))
                        .count())
                .orElse(0L);
    }

    /** An estimate whose interval reaches at least this far. */
    public static Estimate reaching(Estimate estimate, double lower, double upper) {
        return new Estimate(
                estimate.threshold(),
                estimate.probability(),
                estimate.standardError(),
                Math.min(lower, estimate.lower()),
                Math.min(1, Math.max(upper, estimate.upper())),
                estimate.doubts());
    }
}
