package dev.longshot.sampling.internal.scores;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.internal.math.Curve;
import dev.longshot.sampling.internal.math.LogWeights;
import dev.longshot.sampling.internal.math.NormalTail;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.splitting.Shape;
import dev.longshot.sampling.internal.splitting.Targets;
import dev.longshot.sampling.internal.splitting.Weighting;
import java.util.Arrays;
import java.util.List;

/**
 * A score of the observable's depth z alone. It is the logarithm of a sum of tilts exp(cz − c²/2), one for each target, with
 * c = the target's depth × a strength that follows how well the depth now foretells the final one.
 *
 * @param steps those of the selections
 * @param targets depths at the horizon
 */
public record RankScore(int[] steps, List<DepthTable> tables, double[] strengths, double[] targets)
        implements Exploration.Guide {
    private static final int ROUNDS = 2;

    /** Thresholds within this many deviations share a target. */
    private static final double SPAN = 1;

    private static final LearnedScorePlan.Training<RankScore> TRAINING = new LearnedScorePlan.Training<>(
            "ranks", "rounds that measure how rare each value is", ROUNDS, false, RankScore.class, RankScore::learn);

    /** Splitting with this score. */
    public record Scheme() implements Weighting {
        @Override
        public boolean predicts() {
            return false;
        }

        @Override
        public boolean anchored() {
            return true;
        }

        @Override
        public Outline outline(Estimation job, Pilot pilot, Shape.Given given) {
            return new LearnedScorePlan(job, pilot, given).outline(TRAINING);
        }
    }

    private static Stage.Done<RankScore> learn(Estimation job, Pilot pilot, Exploration exploration, Seed seed) {
        int[] steps = exploration.selections();
        double[] strengths =
                strengths(pilot.get(), exploration.stops(), job.simulator().timeStep());
        return exploration.rounds(ROUNDS, seed, rounds -> {
            List<DepthTable> tables = exploration.tables(rounds);
            double[] depths = job.event().thresholds().stream()
                    .mapToDouble(
                            threshold -> Math.max(0, tables.get(steps.length).depth(exploration.sign() * threshold)))
                    .sorted()
                    .toArray();
            double[] targets = Targets.aims(depths, SPAN, job.simulator().stochastic());
            double rarest = NormalTail.probability(depths[depths.length - 1] + 1);
            return new Exploration.Lesson<>(new RankScore(steps, tables, strengths, targets), rarest);
        });
    }

    @Override
    public double at(int stop, double[] state, double height) {
        if (strengths[stop] == 0) {
            return 0;
        }
        double depth = tables.get(stop).depth(height);
        double[] tilts = new double[targets.length];
        Arrays.setAll(tilts, i -> strengths[stop] * targets[i] * (depth - strengths[stop] * targets[i] / 2));
        return tilts.length == 1 ? tilts[0] : new LogWeights(tilts).logSum();
    }

    /** ρ/(1 + r² − ρ²), where ρ is the correlation now and r that at the next stop. For a normal process this minimises the variance. */
    private static double[] strengths(Histories pilot, int[] stops, double timeStep) {
        Curve correlation = LearnedScorePlan.foresight(pilot);
        return Vectors.tabulate(stops.length, k -> {
            double now = correlation.at(stops[k] * timeStep);
            double next = correlation.at(stops[Math.min(k + 1, stops.length - 1)] * timeStep);
            return now / (1 + next * next - now * now);
        });
    }
}
