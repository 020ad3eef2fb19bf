package dev.longshot.sampling.internal.rates;

import dev.longshot.dynamics.internal.jump.JumpWalk;
import dev.longshot.sampling.internal.math.Vectors;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleSupplier;
import org.apache.commons.math3.util.MathArrays;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * One run of a jump process at tilted rates, with its exact weight.
 *
 * <p>Now and then, for a few moves, the run is in a burst of balanced failure biasing with forcing (Shahabuddin, 1994): every channel that
 * can fire gets about the same rate, however rare it is, and one fires soon. That finds the causes which the tilt does not know. A burst may
 * begin at any move, so it does not matter how many cycles the horizon holds. The weight sums over all the ways in which bursts could have
 * made the run, by the forward recursion of a hidden Markov model. Some runs are not tilted at all, which bounds every weight.
 */
public final class TiltedWalk extends JumpWalk {
    private static final double PLAIN_SHARE = 0.1;

    /** The chance that a burst ends after a move. */
    private static final double BURST_END = 1 / 6.0;

    /** In a burst the channels share this multiple of the sum of the rates. */
    private static final double HASTE = 2;

    /** The strata of a size have this many channels' part in a burst. */
    private static final double SIZED = 3;

    /** A kind with less than this share of the rates gets at least this many parts just after it has fired, since like parts fail together. */
    private static final double RARE = 0.2;

    private static final double REPEAT = 4;

    /** The chance that one initial value takes any of its strata alike. */
    private static final double WILD_START = 0.2;

    /**
     * What runs are drawn from.
     *
     * @param bursts how many a run has, on average
     * @param indices of the states of the tilt's projection
     */
    public record Law(
            Channels channels,
            Covariates covariates,
            RateTilt tilt,
            double bursts,
            Map<DoubleBuffer, Integer> indices) {
        public Law(Channels channels, Covariates covariates, RateTilt tilt, double bursts) {
            this(
                    channels,
                    covariates,
                    tilt,
                    bursts,
                    Optional.ofNullable(tilt.projection())
                            .map(Projection::indices)
                            .orElse(Map.of()));
        }
    }

    private final Law law;
    private final Optional<Exposures> exposures;
    private final boolean plain;
    private final double onset;
    private final int[] bins;
    private final double[] own;
    private final double[] tilted;
    private final double[] balanced;
    private DoubleSupplier height = () -> 0;
    private boolean bursting;

    /** The kind of the last jump that was proposed. */
    private int last = -1;

    /** The chance that the run is in a burst, given its moves alone. */
    private double belief;

    /** Of the tilted law's density over the process's own. */
    private double logRatio;

    /** @param exposures takes what a fit needs to know of the run */
    public TiltedWalk(Law law, Optional<Exposures> exposures, UniformRandomProvider random) {
        super(law.channels.process, random);
        this.law = law;
        this.exposures = exposures;
        plain = random.nextDouble() < PLAIN_SHARE;
        onset = Math.min(0.5, law.bursts / law.tilt.moves());
        bins = new int[law.covariates.count()];
        own = new double[law.channels.jumps()];
        tilted = new double[own.length];
        balanced = new double[own.length];
    }

    /** Draws the first state. */
    public double[] start() {
        double[] state = process.medianStart();
        int[] uncertain = law.channels.uncertain;
        for (int i = 0; i < uncertain.length; i++) {
            int first = own.length + i * Channels.STRATA;
            double[] shares = Arrays.copyOfRange(law.channels.shares, first, first + Channels.STRATA);
            double[] fitted = shares.clone();
            law.tilt.apply(bins, first, fitted);
            double wild = WILD_START / uncertain.length;
            double[] chances =
                    Vectors.map(MathArrays.normalizeArray(fitted, 1 - wild), share -> share + wild / Channels.STRATA);
            int stratum = pick(plain ? shares : chances, 1);
            logRatio += StrictMath.log(chances[stratum] / shares[stratum]);
            state[uncertain[i]] = process.starts().get(uncertain[i]).at(Channels.score(stratum, random));
            exposures.ifPresent(seen -> seen.add(bins, first, shares, 1, stratum));
        }
        return state;
    }

    /** Says where to read the height of the run's present state. */
    public void watch(DoubleSupplier present) {
        height = present;
    }

    /** The kind of its last jump; −1 if there was none. */
    public int lastKind() {
        return last;
    }

    /** The likelihood ratio of the run so far. */
    public double weight() {
        return 1 / (PLAIN_SHARE + (1 - PLAIN_SHARE) * StrictMath.exp(logRatio));
    }

    @Override
    public double move(double[] state, double at, double until) {
        Periods periods = law.covariates.periods;
        return super.move(state, at, Math.min(until, periods.end(periods.of(at))));
    }

    @Override
    protected double next(double[] state, double at, double until) {
        law.covariates.find(state, height.getAsDouble(), at, bins);
        double tiltedSum = tilt(state, at);
        double balancedSum = balance(tiltedSum, at);
        bursting = random.nextDouble() < (bursting ? 1 - BURST_END : onset);
        double sum = plain ? total() : bursting ? balancedSum : tiltedSum;
        double next = at + waitFor(sum);
        int fired = next < until ? pick(plain ? own : bursting ? balanced : tilted, sum) : -1;
        double time = ((fired < 0 ? until : next) - at) * process.timeStep();

        // The likelihoods of this move with and without a burst, over that at the tilted rates.
        double prior = belief * (1 - BURST_END) + (1 - belief) * onset;
        double inBurst = prior
                * (fired < 0 ? 1 : balanced[fired] / tilted[fired])
                * StrictMath.exp((tiltedSum - balancedSum) * time);
        double either = inBurst + 1 - prior;
        belief = inBurst / either;
        logRatio +=
                StrictMath.log(either * (fired < 0 ? 1 : tilted[fired] / own[fired])) + (total() - tiltedSum) * time;

        exposures.ifPresent(seen -> seen.add(bins, 0, own, time, fired));
        if (fired >= 0) {
            int found = Arrays.binarySearch(law.channels.firsts, fired);
            int kind = found >= 0 ? found : -found - 2;
            last = kind;
            propose(
                    kind,
                    process.kinds().get(kind).size().isPresent()
                            ? Channels.score(fired - law.channels.firsts[kind], random)
                            : 0);
        }
        return next;
    }

    /** Sets the channels' own and tilted rates, and gives the sum of those. */
    private double tilt(double[] state, double at) {
        for (int k = 0; k < rates.length; k++) {
            for (int c = law.channels.firsts[k]; c < law.channels.firsts[k + 1]; c++) {
                own[c] = rates[k] * law.channels.shares[c];
                tilted[c] = own[c];
            }
        }
        law.tilt.apply(bins, 0, tilted);
        Projection projection = law.tilt.projection();
        int index = projection == null ? -1 : law.indices.getOrDefault(StateGraph.key(state), -1);
        if (projection != null && index >= 0) {
            projection.apply(index, law.covariates.periods.of(at), tilted);
        }
        double sum = 0;
        for (double rate : tilted) {
            sum += rate;
        }
        return sum;
    }

    /** Sets their rates in a burst, and gives the sum. */
    private double balance(double tiltedSum, double at) {
        int[] firsts = law.channels.firsts;
        double parts = 0;
        for (int k = 0; k < rates.length; k++) {
            parts += rates[k] > 0 ? Math.min(SIZED, firsts[k + 1] - firsts[k]) : 0;
        }
        double left = process.timeStep() * (at < process.steps() ? process.steps() - at : process.steps());
        double each = HASTE * Math.max(tiltedSum, 1 / left) / parts;
        double sum = 0;
        for (int k = 0; k < rates.length; k++) {
            for (int c = firsts[k]; c < firsts[k + 1]; c++) {
                double part = Math.min(1, SIZED / (firsts[k + 1] - firsts[k]))
                        * (k == last && rates[k] < RARE * total() ? Math.max(REPEAT, parts / 2) : 1);
                balanced[c] = own[c] > 0 ? Math.max(tilted[c], each * part) : 0;
                sum += balanced[c];
            }
        }
        return sum;
    }
}
