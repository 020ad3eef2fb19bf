package dev.longshot.sampling;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Simulator;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.internal.math.LogWeights;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.population.StationaryTail;
import dev.longshot.sampling.internal.population.WarmStart;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.IntFunction;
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

    private record Outcome(double offset, Tail tail, double logRatio, double error) {
        double replicates() {
            return tail.replicates().size();
        }
    }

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
        Stream<Double> all = Stream.concat(event.thresholds().stream(), Stream.of(level));
        Event levels = new Event(side, all.distinct().toList());
        double wanted = truth.beyond(level).probability();

        // Moving every particle by an offset would move the tail by as much; that is the first guess at the slope.
        double guess = -truth.logSlope(level);
        Line line = new Line(0, guess);
        List<Outcome> outcomes = new ArrayList<>();
        long steps = 0;
        for (int round = 0; round < SHARES.length; round++) {
            Tail tail = trial.run(line.root(), SHARES[round], levels, round);
            Estimate found = tail.estimates().get(levels.thresholds().indexOf(level));
            if (!(found.probability() > 0) || guess == 0) {
                throw new IllegalArgumentException(
                        "the calibration of the clones could not measure the tail at " + level);
            }
            double logRatio = StrictMath.log(found.probability() / wanted);
            outcomes.add(new Outcome(line.root(), tail, logRatio, found.standardError() / found.probability()));
            steps += tail.estimatorSteps();
            line = fit(outcomes, guess);
        }
        Outcome last = outcomes.get(outcomes.size() - 1);
        double shift = line.slope() * (line.root() - last.offset());
        List<Remainder> remainders = last.tail().estimates().stream()
                .limit(event.thresholds().size())
                .map(found -> remainder(found, truth, shift))
                .toList();
        return new Calibration(
                line.root(), level, StrictMath.exp(outcomes.get(0).logRatio()), remainders, steps);
    }

    /**
     * Widens each estimate's error by the bias that cannot be ruled out, and marks those that were not checked.
     *
     * @param estimates one for each threshold of the event that was calibrated, in its order
     */
    public List<Estimate> allowFor(List<Estimate> estimates) {
        double worst = remainders.stream().mapToDouble(Calibration::size).max().orElseThrow();
        return IntStream.range(0, estimates.size())
                .mapToObj(i -> allowFor(estimates.get(i), remainders.get(i), worst))
                .toList();
    }

    private static Estimate allowFor(Estimate estimate, Remainder remainder, double worst) {
        Estimate widened = estimate.widened(remainder.error() > 0 ? size(remainder) : Math.max(worst, LARGEST_BIAS));
        if (remainder.visitors() < FEWEST_VISITORS || remainder.error() == 0) {
            return widened.doubted(
                    DoubtCode.CLONES_UNCHECKED,
                    "the clones' bias could not be checked here, as " + remainder.visitors()
                            + " pilot runs reached this level and " + FEWEST_VISITORS
                            + " are needed; enlarge the pilot");
        }
        return widened.doubtedUnless(
                Math.abs(remainder.logRatio()) <= LARGEST_BIAS,
                DoubtCode.CLONE_BIAS,
                "the calibrated clones still gave %.2f times the pilot's share of time here; train longer, or use random cloning",
                StrictMath.exp(remainder.logRatio()));
    }

    private static double size(Remainder remainder) {
        return StrictMath.hypot(remainder.logRatio(), remainder.error());
    }

    /** Weighted least squares, with the guessed slope as a prior. */
    private static Line fit(List<Outcome> outcomes, double guess) {
        // One variance per replicate serves all trials: a trial that came out low also underrates its own error.
        double pooled = Moments.sum(outcomes, outcome -> square(outcome.replicates() * outcome.error()))
                / Moments.sum(outcomes, Outcome::replicates);
        ToDoubleFunction<Outcome> weight =
                outcome -> 1 / (pooled / outcome.replicates() + square(CURVATURE * outcome.logRatio()) + 1e-12);
        double total = Moments.sum(outcomes, weight);
        ToDoubleFunction<ToDoubleFunction<Outcome>> sum =
                term -> Moments.sum(outcomes, outcome -> weight.applyAsDouble(outcome) * term.applyAsDouble(outcome));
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
    static <S> Trial warmTrials(
            Splitter<S> whole,
            DoubleFunction<Cloner<S>> cloners,
            double stationaryFrom,
            List<S> stationary,
            int replicates,
            Seed seed) {
        Simulator<S> simulator = whole.solver().simulator();
        Workers workers = whole.solver().workers();
        Score<? super S> score = whole.score();
        int particles = whole.particles();
        List<S> probes = stationary.subList(0, Math.min(particles, stationary.size()));
        double[] observables = Vectors.of(probes, simulator::observe);
        double dt = simulator.timeStep();
        int[] schedule = Arrays.stream(whole.schedule())
                .filter(step -> step * dt >= stationaryFrom)
                .dropWhile(step -> new LogWeights(score.evaluate(step * dt, probes, observables, seed)).equal())
                .toArray();
        if (schedule.length == 0) {
            throw new IllegalArgumentException(
                    "no selection in the stationary regime favours any particle, so there are no clones to calibrate");
        }
        Solver<S> solver = new Solver<>(new WarmStart<>(simulator, stationary, schedule[0]), workers);
        long skipped = (long) particles * schedule[0];
        return (offset, shareOfReplicates, event, round) -> {
            Splitter<S> splitter = new Splitter<>(
                    solver, particles, schedule, whole.branching(), score, whole.rules(), cloners.apply(offset));
            int count = Math.max(2, (int) Math.round(shareOfReplicates * replicates));
            IntFunction<Replicate> task = index -> {
                Replicate run = splitter.replicate(
                                event, false, seed.child(round).child(index))
                        .replicate();
                return new Replicate(
                        run.probabilities(), run.ancestors(), run.steps() - skipped, List.of(), Optional.empty());
            };
            List<Replicate> runs = workers.results(new Tasks<>(seed.child(round), count, 0, Replicate.PACKING, task));
            return Tail.of(event, runs, particles);
        };
    }
}
