package dev.longshot.sampling;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.internal.math.Curve;
import dev.longshot.sampling.internal.math.LogWeights;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.population.Genealogy;
import dev.longshot.sampling.internal.population.Survivors;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Weights that have been improved by a few splitting runs, each aimed nearer to the target than the last.
 *
 * <p>The pilot knows the tail to about two deviations, and extrapolating from it assumes a normal law. Each run is a
 * weighted sample from further out. It gives the strength C(T) that really centres the population on the next level, and
 * the mean path that leads there.
 *
 * @param times the pilot's times
 * @param tilt C at each, per unit of the observable
 * @param steps the particle-steps of the runs
 */
public record Refinement(double[] times, double[] tilt, long steps) {
    /** A sample is tilted only so far that this share of it still counts. */
    private static final double TRUSTED_SHARE = 0.1;
    /** A run's mean path counts as much as the path so far when this many ancestors carry it. */
    private static final double HALF_WEIGHT_ANCESTORS = 30;

    private static final int HALVINGS = 30;

    /** With fewer ancestors than this at the target, the rounds have failed. */
    private static final double FEWEST_ANCESTORS = 1.5;

    /** The first constant tilt that is then tried, per deviation of Q. Each of the others doubles it. */
    private static final double GENTLEST = 0.3;

    private static final int STEADY_TRIALS = 4;

    /** The weights themselves. */
    public Weights<Object> weights() {
        return (side, pilot) -> new Tilt(new Curve(times, tilt));
    }

    static <S> Refinement of(
            Splitter<S> splitter, Histories pilot, Event.Side side, double target, int rounds, Seed seed) {
        int last = pilot.times().length - 1;
        double mean = pilot.means()[last];
        double variance = pilot.variances()[last];
        if (side.reaches(mean, target)) {
            return new Refinement(pilot.times(), new double[last + 1], 0);
        }
        RareMeanPath guess = SelfSimilarity.of(pilot, side).pathTo(target, pilot, side);
        double[] shape = normalised(guess.monotoneTilt(pilot));
        int[] founders = IntStream.range(0, pilot.runs()).toArray();
        Survivors sample = new Survivors(pilot.finals(), new double[pilot.runs()], founders);
        double start = mean + side.sign() * Math.min(Math.abs(target - mean), 2 * Math.sqrt(variance));
        double strength = 0;
        long steps = 0;
        for (int round = 1; round <= rounds; round++) {
            strength = centring(sample, strength, start + (target - start) * round / rounds, variance);
            Genealogy tree = new Genealogy();
            Splitter.Run run = splitter.with(new Tilt(new Curve(pilot.times(), Vectors.scaled(shape, strength))))
                    .run(Optional.of(tree), seed.child(round));
            steps += run.steps();
            sample = run.survivors();
            LogWeights weights = sample.tilted(strength);
            double ancestors = sample.effectiveFounders(weights);
            shape = blend(
                    shape, observedShape(tree, weights, guess, pilot), ancestors / (ancestors + HALF_WEIGHT_ANCESTORS));
        }
        double arrived = sample.effectiveFounders(sample.beyond(side.sign(), target));
        if (arrived < FEWEST_ANCESTORS) {
            Refinement steady = steady(splitter, pilot, side, target, arrived, seed.child("steady"));
            steps += steady.steps();
            if (steady.tilt()[0] != 0) {
                return new Refinement(steady.times(), steady.tilt(), steps);
            }
        }
        double interval = pilot.times()[last] / (splitter.schedule().length + 1);
        double[] tilt = Vectors.scaled(shape, centring(sample, strength, target, variance));
        return new Refinement(pilot.times(), eased(tilt, pilot, interval), steps);
    }

    /**
     * The way over a barrier is slow, and nothing like the pilot's own excursions, which then mislead. This tries constant
     * tilts instead, from a gentle one up. Its tilt is 0 unless one brought several times as many ancestors to the target.
     */
    private static <S> Refinement steady(
            Splitter<S> splitter, Histories pilot, Event.Side side, double target, double ancestors, Seed seed) {
        double[] tilt = new double[pilot.times().length];
        double gentlest = side.sign() * GENTLEST / Math.sqrt(Moments.variance(pilot.finals()));
        double most = FEWEST_ANCESTORS * Math.max(1, ancestors);
        long steps = 0;
        for (int trial = 0; trial < STEADY_TRIALS && Double.isFinite(gentlest); trial++) {
            double strength = gentlest * (1 << trial);
            Splitter.Run run =
                    splitter.with(new Tilt(Curve.constant(strength))).run(Optional.empty(), seed.child(trial));
            steps += run.steps();
            double carried = run.survivors().effectiveFounders(run.survivors().beyond(side.sign(), target));
            if (carried > most) {
                most = carried;
                Arrays.fill(tilt, strength);
            }
        }
        return new Refinement(pilot.times(), tilt, steps);
    }

    /**
     * Divides C by 1 + r² − ρ², where ρ is Q's correlation with its final value now, and r is that at the next
     * selection. For a normal process this minimises the variance: what happens in between may lift a
     * particle that was nearly pruned, and such a particle carries a large weight.
     */
    private static double[] eased(double[] tilt, Histories pilot, double wait) {
        double[] finals = pilot.finals();
        double[] times = pilot.times();
        double[] correlations = Vectors.tabulate(times.length, t -> Moments.correlation(pilot.values()[t], finals));
        Curve explained = new Curve(times, Vectors.map(correlations, r -> r * r));
        return Vectors.tabulate(
                tilt.length, t -> tilt[t] / (1 + Math.max(0, explained.at(times[t] + wait) - explained.at(times[t]))));
    }

    /**
     * The c for which exp(c·Q) moves the sample's mean to a level. As far as the sample can be trusted, that is measured;
     * beyond, the law is taken as normal with the variance that it has there.
     *
     * @param present the tilt under which the sample was drawn
     */
    private static double centring(Survivors sample, double present, double level, double pilotVariance) {
        double fewest = TRUSTED_SHARE * sample.tilted(present).effectiveSampleSize();
        double direction = Math.signum(level - moment(sample, present, 0, 1));
        double reached = present;
        double step = 4 * direction / Math.sqrt(pilotVariance);
        for (int i = 0; i < HALVINGS; i++, step /= 2) {
            double next = reached + step;
            if (direction * (level - moment(sample, next, 0, 1)) >= 0
                    && sample.tilted(next).effectiveSampleSize() >= fewest) {
                reached = next;
            }
        }
        double mean = moment(sample, reached, 0, 1);
        // A sample thins out at its edge, where its variance is too small and would send c too far.
        return reached + (level - mean) / Math.max(moment(sample, reached, mean, 2), pilotVariance / 2);
    }

    private static double moment(Survivors sample, double tilt, double about, int power) {
        double[] weights = sample.tilted(tilt).relative();
        double[] values = sample.observables();
        return Moments.mean(Vectors.tabulate(
                weights.length, i -> weights[i] * StrictMath.pow(values[i] - about, power)));
    }

    private static double[] observedShape(Genealogy tree, LogWeights weights, RareMeanPath guess, Histories pilot) {
        // The excess over the mean is interpolated, not the path: between selections the mean itself may swing.
        Curve means = new Curve(pilot.times(), pilot.means());
        double[] times = tree.times();
        double[] path = tree.meanPath(weights.relative());
        Curve excess = new Curve(times, Vectors.tabulate(times.length, t -> path[t] - means.at(times[t])));
        double[] onPilot = Vectors.map(pilot.times(), time -> means.at(time) + excess.at(time));
        return normalised(new RareMeanPath(guess.level(), guess.runs(), onPilot).monotoneTilt(pilot));
    }

    private static double[] blend(double[] old, double[] observed, double share) {
        double weight = observed[observed.length - 1] == 0 ? 0 : share;
        return Vectors.tabulate(old.length, t -> old[t] + weight * (observed[t] - old[t]));
    }

    private static double[] normalised(double[] tilt) {
        return tilt[tilt.length - 1] == 0 ? tilt : Vectors.scaled(tilt, 1 / tilt[tilt.length - 1]);
    }
}
