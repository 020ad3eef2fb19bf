package dev.longshot.sampling;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Simulator;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.internal.math.LogWeights;
import dev.longshot.sampling.internal.population.StationaryTail;
import dev.longshot.sampling.internal.population.WarmStart;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The setting that makes a biased cloner leave a stationary system's tail unchanged, and the error that remains.
 *
 * <p>A cloner that replaces states, where noise only nudges them, is never exact: a drift of 2% in its clones' next
 * values of Q doubles a probability of 10⁻³. So the clones' observable is moved from their parent's by an offset. Short
 * splitting runs from stationary states must give back the share of time that the pilot spends beyond a level, and the
 * offset is solved for from that. Near that level the estimate is therefore only as good as the pilot, and its error
 * says so.
 *
 * @param offset what to add to the parent's observable
 * @param level where the tail was matched
 * @param uncalibratedRatio how many times too high the probability was there, with no offset
 * @param remainders one per threshold of the event
 * @param steps the particle-steps of the trials
 */
public record Calibration(
        double offset, double level, double uncalibratedRatio, List<Remainder> remainders, long steps) {
    /** The pilot measures a level to about 5% if this many of its runs reach it. */
    private static final int LEVEL_VISITORS = 800;

    private static final int FEWEST_VISITORS = 100;
    /** Each trial's share of the replicates. The early ones only find the way. */
    private static final double[] SHARES = {0.1, 0.1, 0.3, 0.5};
    /** The relative error of the first guess at the slope. */
    private static final double SLOPE_ERROR = 0.5;
    /** How far the logarithm of the ratio may bend from a line, as a share of itself. Far trials thus count for less. */
    private static final double CURVATURE = 0.2;

    private static final double FLATTEST = 0.25;
    private static final double LARGEST_BIAS = 0.3;

    /**
     * What is known of the bias at one threshold.
     *
     * @param visitors how many pilot runs reached it
     * @param logRatio the logarithm of the last trial's estimate over the pilot's, as it would be at the final offset
     * @param error the standard error of that; both are 0 where it could not be measured
     */
    public record Remainder(int visitors, double logRatio, double error) {}

    /** Splitting from stationary states, with the clones' observable moved by an offset. */
    interface Trial {
        Tail run(double offset, double shareOfReplicates, Event event, int round);
    }

    private record Outcome(double offset, Tail tail, double logRatio, double error) {}

    /** The logarithm of the ratio, against the offset. */
    private record Line(double root, double slope) {}

    static Calibration solve(Histories pilot, double stationaryFrom, Event event, Trial trial) {
        Event.Side side = event.side();
        StationaryTail truth = new StationaryTail(pilot.times(), pilot.values(), stationaryFrom, side.sign());
        double rarest = event.thresholds().stream()
                .mapToDouble(threshold -> side.sign() * threshold)
                .max()
                .orElseThrow();
        double common = side.sign() * truth.levelVisitedBy(pilot.runs() / 2);
        double measurable = side.sign() * truth.levelVisitedBy(Math.min(LEVEL_VISITORS, pilot.runs() / 5));
        double level = side.sign() * Math.max(common, Math.min(rarest, measurable));
        Event levels = new Event(
                side,
                Stream.concat(event.thresholds().stream(), Stream.of(level))
                        .distinct()
                        .toList());
        double wanted = truth.beyond(level).probability();

        // Moving every particle by an offset would move the tail by as much; that is the first guess at the slope.
        double guess = -truth.logSlope(level);
        Line line = new Line(0, guess);
        List<Outcome> outcomes = new ArrayList<>();
        for (int round = 0; round < SHARES.length; round++) {
            Tail tail = trial.run(line.root(), SHARES[round], levels, round);
            Estimate found = tail.estimates().get(levels.thresholds().indexOf(level));
            if (!(found.probability() > 0) || guess == 0) {
                throw new IllegalArgumentException(
                        "the calibration of the clones could not measure the tail at " + level);
            }
            outcomes.add(new Outcome(
                    line.root(),
                    tail,
                    StrictMath.log(found.probability() / wanted),
                    found.standardError() / found.probability()));
            line = fit(outcomes, guess);
        }
        Outcome last = outcomes.get(outcomes.size() - 1);
        double shift = line.slope() * (line.root() - last.offset());
        return new Calibration(
                line.root(),
                level,
                StrictMath.exp(outcomes.get(0).logRatio()),
                last.tail().estimates().stream()
                        .limit(event.thresholds().size())
                        .map(found -> remainder(found, truth, shift))
                        .toList(),
                outcomes.stream()
                        .mapToLong(outcome -> outcome.tail().estimatorSteps())
                        .sum());
    }

    /**
     * Widens each estimate's error by the bias that cannot be ruled out, and marks those that were not checked.
     *
     * @param estimates one for each threshold of the event that was calibrated, in its order
     */
    public List<Estimate> allowFor(List<Estimate> estimates) {
        double worst = remainders.stream().mapToDouble(Calibration::size).max().orElseThrow();
        return IntStream.range(0, estimates.size())
                .mapToObj(i -> {
                    Remainder remainder = remainders.get(i);
                    Estimate estimate = estimates
                            .get(i)
                            .widened(remainder.error() > 0 ? size(remainder) : Math.max(worst, LARGEST_BIAS));
                    if (remainder.visitors() < FEWEST_VISITORS || remainder.error() == 0) {
                        return estimate.doubted(
                                DoubtCode.CLONES_UNCHECKED,
                                "the clones' bias could not be checked here, as " + remainder.visitors()
                                        + " pilot runs reached this level and " + FEWEST_VISITORS
                                        + " are needed; enlarge the pilot");
                    }
                    return Math.abs(remainder.logRatio()) <= LARGEST_BIAS
                            ? estimate
                            : estimate.doubted(
                                    DoubtCode.CLONE_BIAS,
                                    String.format(
                                            Locale.ROOT,
                                            "the calibrated clones still gave %.2f times the pilot's share of time here; train longer, or use random cloning",
                                            StrictMath.exp(remainder.logRatio())));
                })
                .toList();
    }

    private static double size(Remainder remainder) {
        return StrictMath.hypot(remainder.logRatio(), remainder.error());
    }

    /** Weighted least squares, with the guessed slope as a prior. */
    private static Line fit(List<Outcome> outcomes, double guess) {
        // One variance per replicate serves all trials: a trial that came out low also underrates its own error.
        double[] sizes = outcomes.stream()
                .mapToDouble(outcome -> outcome.tail().replicates().size())
                .toArray();
        double pooled = IntStream.range(0, sizes.length)
                        .mapToDouble(i -> square(sizes[i] * outcomes.get(i).error()))
                        .sum()
                / Arrays.stream(sizes).sum();
        double[] weights = IntStream.range(0, sizes.length)
                .mapToDouble(i -> 1
                        / (pooled / sizes[i]
                                + square(CURVATURE * outcomes.get(i).logRatio())
                                + 1e-12))
                .toArray();
        double total = Arrays.stream(weights).sum();
        ToDoubleFunction<ToDoubleFunction<Outcome>> sum = term -> IntStream.range(0, weights.length)
                .mapToDouble(i -> weights[i] * term.applyAsDouble(outcomes.get(i)))
                .sum();
        double x = sum.applyAsDouble(Outcome::offset) / total;
        double y = sum.applyAsDouble(Outcome::logRatio) / total;
        double prior = 1 / square(SLOPE_ERROR * guess);
        double fitted =
                (prior * guess + sum.applyAsDouble(outcome -> (outcome.offset() - x) * (outcome.logRatio() - y)))
                        / (prior + sum.applyAsDouble(outcome -> square(outcome.offset() - x)));
        // A slope near 0 would throw the next trial far away.
        double slope = guess * Math.max(fitted / guess, FLATTEST);
        return new Line(x - y / slope, slope);
    }

    private static double square(double value) {
        return value * value;
    }

    private static Remainder remainder(Estimate found, StationaryTail truth, double shift) {
        StationaryTail.Share share = truth.beyond(found.threshold());
        return share.visitors() == 0 || found.probability() == 0
                ? new Remainder(share.visitors(), 0, 0)
                : new Remainder(
                        share.visitors(),
                        StrictMath.log(found.probability() / share.probability()) + shift,
                        StrictMath.hypot(found.standardError() / found.probability(), share.relativeError()));
    }

    /** A calibration's trials: a splitter's last selections alone, from stationary states. */
    static final class WarmTrials<S> implements Trial {
        private final Splitter<S> whole;
        private final DoubleFunction<Cloner<S>> cloners;
        private final int replicates;
        private final Seed seed;
        private final int[] schedule;
        private final Solver<S> solver;

        WarmTrials(
                Splitter<S> whole,
                DoubleFunction<Cloner<S>> cloners,
                double stationaryFrom,
                List<S> stationary,
                int replicates,
                Seed seed) {
            this.whole = whole;
            this.cloners = cloners;
            this.replicates = replicates;
            this.seed = seed;
            Simulator<S> simulator = whole.solver().simulator();
            List<S> probes = stationary.subList(0, Math.min(whole.particles(), stationary.size()));
            double[] observables =
                    probes.stream().mapToDouble(simulator::observe).toArray();
            schedule = Arrays.stream(whole.schedule())
                    .filter(step -> step * simulator.timeStep() >= stationaryFrom)
                    .dropWhile(step -> new LogWeights(
                                    whole.score().evaluate(step * simulator.timeStep(), probes, observables, seed))
                            .equal())
                    .toArray();
            if (schedule.length == 0) {
                throw new IllegalArgumentException(
                        "no selection in the stationary regime favours any particle, so there are no clones to calibrate");
            }
            solver = new Solver<>(
                    new WarmStart<>(simulator, stationary, schedule[0]),
                    whole.solver().workers());
        }

        @Override
        public Tail run(double offset, double shareOfReplicates, Event event, int round) {
            Splitter<S> splitter = new Splitter<>(
                    solver,
                    whole.particles(),
                    schedule,
                    whole.branching(),
                    whole.score(),
                    whole.rules(),
                    cloners.apply(offset));
            long skipped = (long) whole.particles() * schedule[0];
            List<Replicate> runs = solver.workers()
                    .results(new Tasks<>(
                            seed.child(round),
                            Math.max(2, (int) Math.round(shareOfReplicates * replicates)),
                            0,
                            Replicate.PACKING,
                            index -> {
                                Replicate run = splitter.replicate(
                                        event, false, seed.child(round).child(index));
                                return new Replicate(
                                        run.probabilities(),
                                        run.ancestors(),
                                        run.steps() - skipped,
                                        List.of(),
                                        Optional.empty());
                            }));
            return Tail.of(event, runs, whole.particles());
        }
    }
}
