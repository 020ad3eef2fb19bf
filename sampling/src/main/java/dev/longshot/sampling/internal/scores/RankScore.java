package dev.longshot.sampling.internal.scores;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Curve;
import dev.longshot.sampling.internal.math.LogWeights;
import dev.longshot.sampling.internal.math.NormalTail;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.Stages;
import dev.longshot.sampling.internal.splitting.Shape;
import dev.longshot.sampling.internal.splitting.Weighting;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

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
    /** Clones of a deterministic system stay together for a while, so pruning costs more and a gentler aim does better. */
    private static final double DETERMINISTIC_AIM = 0.85;
    /** Thresholds within this many deviations share a target. */
    private static final double SPAN = 1;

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
            return new Schedules(job, pilot, given)
                    .outline(draft -> job.stage(
                            "ranks",
                            Cost.of(ROUNDS * Schedules.explorers(pilot)),
                            "rounds that measure how rare each value is",
                            stage -> {
                                Stages.Stored<RankScore> stored = stage.result(
                                        RankScore.class,
                                        List.of(draft.get().hash(), pilot.hash(), job.event()),
                                        (seed, workers) -> learn(job, pilot, draft.get(), seed, workers));
                                return Rungs.of(
                                        Schedules.score(job, stored.value().steps, stored.value()), stored.hash());
                            }));
        }
    }

    private static Stage.Done<RankScore> learn(
            Estimation job, Pilot pilot, Weighting.Draft draft, Seed seed, Workers workers) {
        int[] steps = draft.splitting().selectionSteps();
        int particles = Schedules.explorers(pilot);
        int founders = Schedules.founders(particles, draft.shape());
        int sign = job.event().side().sign();
        Exploration exploration = Schedules.exploration(job, draft, false, workers);
        double[] strengths = strengths(
                pilot.get(),
                Arrays.stream(exploration.stops())
                        .mapToDouble(step -> step * job.simulator().timeStep())
                        .toArray());
        RankScore score = exploration.rounds(
                ROUNDS,
                founders,
                particles,
                rounds -> {
                    List<DepthTable> tables = Schedules.tables(rounds, exploration.workers());
                    double[] depths = job.event().thresholds().stream()
                            .mapToDouble(threshold ->
                                    Math.max(0, tables.get(steps.length).depth(sign * threshold)))
                            .sorted()
                            .toArray();
                    return new Exploration.Lesson<>(
                            new RankScore(
                                    steps,
                                    tables,
                                    strengths,
                                    Vectors.scaled(
                                            targets(depths), job.simulator().stochastic() ? 1 : DETERMINISTIC_AIM)),
                            NormalTail.probability(depths[depths.length - 1] + 1));
                },
                seed);
        return new Stage.Done<>(score, ROUNDS * exploration.steps(founders, particles));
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

    private static double[] targets(double[] depths) {
        DoubleStream.Builder targets = DoubleStream.builder();
        for (int first = 0, i = 0; i < depths.length; i++) {
            if (i + 1 == depths.length || depths[i + 1] - depths[first] > SPAN) {
                targets.add((depths[first] + depths[i]) / 2);
                first = i + 1;
            }
        }
        return targets.build().toArray();
    }

    /** ρ/(1 + r² − ρ²), where ρ is the correlation now and r that at the next stop. For a normal process this minimises the variance. */
    private static double[] strengths(Histories pilot, double[] times) {
        Curve correlation = Schedules.foresight(pilot);
        return IntStream.range(0, times.length)
                .mapToDouble(k -> {
                    double now = correlation.at(times[k]);
                    double next = correlation.at(times[Math.min(k + 1, times.length - 1)]);
                    return now / (1 + next * next - now * now);
                })
                .toArray();
    }
}
