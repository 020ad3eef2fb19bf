package dev.longshot.sampling.internal.choice;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.internal.plan.BiasCheck;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The one rule by which methods are compared: the mean squared relative error that each would end with, summed over the thresholds. A
 * method that misses a route looks cheap and steady, so finding less than another counts as a bias.
 *
 * @param trials those that have run
 * @param shares for each threshold, that of the pilot's plain runs which reach it
 * @param plainRuns how many those were
 * @param plainCost that of one of them, in trajectories
 * @param left the trajectories that the chosen method will get
 */
public record Ranking(List<Trial> trials, double[] shares, int plainRuns, double plainCost, double left) {
    /** A trial that few runs carry underrates its variance, and clones' bias is never known exactly; each costs this factor. */
    private static final double CAUTION = 2;

    /** Finding less than another counts beyond this many standard errors. */
    private static final double SUSPECT = 2;

    /** Beyond this many, a method is taken to have missed a route. */
    private static final double CERTAIN = 3;

    /** Within this factor, one finding is about as much as another. */
    private static final double ALIKE = 1.25;

    /** With this many hits, the pilot knows a probability better than a trial can be trusted to. */
    private static final int KNOWN_HITS = 5;

    /** A threshold that a method misses counts for more than any variance, though for less than plain runs that are hopeless. */
    private static final double MISSED = 1e3;

    private static final double HOPELESS = 1e4;
    private static final double LARGEST_BIAS = 10;

    /** The one that promises the least error. One that knows all routes gives way only to a trial that is sound, and found about as much as any. */
    public Optional<Trial> best(List<Trial> among) {
        boolean informed = among.stream()
                .anyMatch(trial -> trial.sampler().knowsAllRoutes()
                        && trial.rarest() > 0
                        && levels().allMatch(level -> shortfall(trial, level, CERTAIN) == 0));
        return among.stream()
                .filter(trial -> !informed
                        || trial.sampler().knowsAllRoutes()
                        || trial.found().isEmpty()
                        || levels().allMatch(level -> complete(trial, level)))
                .min(Comparator.comparingDouble(this::error));
    }

    /** Where nothing has reached the event, plain runs bound it best, unless a method may yet get there. */
    public boolean beatsMonteCarlo(Trial trial) {
        return trial.found().isEmpty()
                || (reached()
                        ? error(trial) < monteCarloError()
                        : trial.sampler().persistent());
    }

    /** Whether the pilot or a trial has reached any threshold. */
    public boolean reached() {
        return levels().anyMatch(level -> probability(level) > 0);
    }

    /** The mean squared relative error that a method would end with. One without a run has no rival. */
    public double error(Trial trial) {
        return trial.found().isEmpty()
                ? 0
                : levels().filter(level -> probability(level) > 0)
                        .mapToDouble(level -> error(trial, level))
                        .sum();
    }

    public double monteCarloError() {
        return levels().mapToDouble(this::probability)
                .filter(probability -> probability > 0)
                .map(probability -> Math.min(HOPELESS, (1 - probability) / probability * plainCost / left))
                .sum();
    }

    /** A trial that went badly is far too low, and would make Monte Carlo look hopeless; so the highest finding counts. Beside
     * a sound one, a rough one does only for the least that it shows.
     */
    public double probability(int level) {
        return shares[level] * plainRuns >= KNOWN_HITS
                ? shares[level]
                : trials.stream()
                        .map(trial -> trial.at(level))
                        .mapToDouble(found -> found.probability() > 0 && outweighed(found, level)
                                ? found.probability() * StrictMath.exp(-CERTAIN * Verdict.error(found))
                                : found.probability())
                        .reduce(shares[level], Math::max);
    }

    private boolean outweighed(Estimate found, int level) {
        return !Verdict.sound(found)
                && trials.stream().anyMatch(trial -> trial.at(level).reliable() && Verdict.sound(trial.at(level)));
    }

    /** A finding, less half its error. */
    static double discounted(Estimate estimate) {
        return estimate.probability() > 0 ? estimate.probability() * StrictMath.exp(-Verdict.error(estimate) / 2) : 0;
    }

    private double error(Trial trial, int level) {
        Estimate own = trial.at(level);
        if (own.probability() == 0) {
            return MISSED;
        }
        double sampling = Verdict.error(own);
        double bias = bias(trial, level);
        double shortfall = shortfall(trial, level, SUSPECT);
        double caution = trial.sampler().exact() && trial.checked(level).reliable() ? 1 : CAUTION;
        double variance = sampling * sampling * trial.trajectories() / left;
        return variance * caution * trial.sampler().overhead() + bias * bias + shortfall * shortfall;
    }

    private static double bias(Trial trial, int level) {
        return Math.min(LARGEST_BIAS, trial.check().bias(trial.at(level), level));
    }

    private boolean complete(Trial trial, int level) {
        Estimate own = trial.checked(level);
        return own.reliable()
                && rivals(trial, level)
                        .allMatch(other -> outweighed(other.at(level), level)
                                || discounted(other.at(level)) <= ALIKE * own.probability());
    }

    /** By how much the logarithm of a trial's finding is under another's, beyond this many standard errors. */
    private double shortfall(Trial trial, int level, double errors) {
        Estimate own = trial.at(level);
        return rivals(trial, level)
                .mapToDouble(other -> StrictMath.log(other.at(level).probability() / own.probability())
                        - (outweighed(other.at(level), level) ? CERTAIN : errors)
                                * StrictMath.hypot(Verdict.error(other.at(level)), Verdict.error(own))
                        - (other.sampler().exact() ? 0 : errors * bias(other, level)))
                .reduce(0, Math::max);
    }

    /** Clones that change the system may be far too high, so they say nothing against an exact method. Nor does a rough trial against one that is vouched for. */
    private Stream<Trial> rivals(Trial trial, int level) {
        boolean vouched = trial.check().basis() == BiasCheck.Basis.VOUCHED
                && trial.checked(level).reliable();
        return trials.stream()
                .filter(other -> other.at(level).probability() > 0
                        && (other.sampler().exact() || !trial.sampler().exact()))
                .filter(other -> !vouched || !outweighed(other.at(level), level));
    }

    private IntStream levels() {
        return IntStream.range(0, shares.length);
    }
}
