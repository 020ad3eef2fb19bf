package dev.longshot.pipeline;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.sampling.BlowUpException;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.NoiseCheck;
import dev.longshot.sampling.Workers;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import org.apache.commons.statistics.distribution.NormalDistribution;

/**
 * The size of the noise on clones, and what is known of the bias that it causes.
 *
 * @param perturbedShare the share of selections at which a lineage that reaches the tail is perturbed
 */
record CloneNoise(double deviation, Optional<NoiseCheck> check, double perturbedShare) {
    /** Lineages in the tail were extra offspring more often than the typical particle was. */
    private static final double SHARE_OF_EXTRAS = 0.4;

    private static final double TRIED_SHARE_OF_SCALE = 0.1;
    private static final double TRIED_MULTIPLE = 3;
    private static final double CHOSEN_BIAS = Double.parseDouble(System.getProperty("bias", "0.03"));
    /** A bias matters if it is this large, and at least the standard error. */
    private static final double NOTABLE_BIAS = 0.1;

    static CloneNoise of(
            Config config,
            StageStore store,
            PilotStage pilot,
            Optional<Double> given,
            boolean checked,
            int selections,
            boolean perturbAll) {
        double share = perturbAll ? 1 : SHARE_OF_EXTRAS;
        if (given.isPresent() && (!checked || given.get() == 0)) {
            return new CloneNoise(given.get(), Optional.empty(), share);
        }
        double tried = given.map(noise -> TRIED_MULTIPLE * noise)
                .orElseGet(() -> TRIED_SHARE_OF_SCALE * pilot.lyapunov().scale());
        NoiseCheck check = check(config, store, pilot, tried, selections);
        double deviation = given.orElseGet(() -> config.resolved()
                .choose(
                        "estimator.cloning.noise",
                        Numbers.rounded(
                                check.largestNoise(
                                        CHOSEN_BIAS,
                                        Math.max(1, new Targets(config.requiredEvent(), pilot.get()).deepest()),
                                        share),
                                3),
                        "the most that the noise check allows for a bias under 3%; the state's scale is "
                                + Numbers.brief(pilot.lyapunov().scale())));
        return new CloneNoise(deviation, Optional.of(check), share);
    }

    static int checkRuns(int pilotRuns) {
        return Math.max(100, Math.min(2_500, pilotRuns / 2));
    }

    /** Adds a doubt where the check shows that this noise changes a probability by more than its error. */
    Estimate judge(Estimate estimate) {
        if (estimate.probability() <= 0
                || estimate.probability() >= 1
                || !check.filter(NoiseCheck::moved).isPresent()) {
            return estimate;
        }
        double depth = Math.max(1, NormalDistribution.of(0, 1).inverseSurvivalProbability(estimate.probability()));
        double bias = check.orElseThrow().logBias(deviation, depth, perturbedShare);
        return Math.abs(bias) <= Math.max(NOTABLE_BIAS, estimate.standardError() / estimate.probability())
                ? estimate
                : estimate.doubted("the noise check shows that clone noise of " + deviation
                        + " may change it by a factor of " + Numbers.brief(StrictMath.exp(bias))
                        + "; lower estimator.cloning.noise, or leave it out to have it chosen");
    }

    private static NoiseCheck check(Config config, StageStore store, PilotStage pilot, double tried, int selections) {
        ArraySimulator simulator = config.system().simulator();
        Event.Side side = config.requiredEvent().side();
        Histories histories = pilot.get();
        int runs = checkRuns(histories.runs());
        long steps = (long) runs * simulator.steps();
        return store.result(new Stage<>(
                        "noise",
                        List.of(pilot.hash(), side, tried, selections),
                        Stage.Codec.json(NoiseCheck.class),
                        job -> {
                            Workers workers = job.start(steps);
                            DoubleFunction<NoiseCheck> attempt = noise -> NoiseCheck.of(
                                    simulator, noise, selections, histories, side, runs, config.seed("noise"), workers);
                            try {
                                return new Stage.Done<>(attempt.apply(tried), steps);
                            } catch (BlowUpException exaggerated) {
                                // The check's noise is larger than the clones' on purpose, so this is not yet the
                                // user's fault.
                                return new Stage.Done<>(attempt.apply(tried / TRIED_MULTIPLE), 2 * steps);
                            }
                        }))
                .value();
    }
}
