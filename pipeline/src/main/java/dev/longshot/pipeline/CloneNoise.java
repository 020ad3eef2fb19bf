package dev.longshot.pipeline;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.sampling.BlowUpException;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.NoiseCheck;
import dev.longshot.sampling.Splitting;
import dev.longshot.sampling.Workers;
import java.util.List;
import java.util.Optional;
import org.apache.commons.statistics.distribution.NormalDistribution;

/**
 * The size of the noise on clones, and what is known of the bias that it causes.
 *
 * @param perturbedShare the share of selections at which a lineage that reaches the tail is perturbed
 */
record CloneNoise(double deviation, boolean keepObservable, Optional<NoiseCheck> check, double perturbedShare) {
    /** Lineages in the tail were extra offspring more often than the typical particle was. */
    private static final double SHARE_OF_EXTRAS = 0.4;

    private static final double TRIED_SHARE_OF_SCALE = 0.1;
    private static final double TRIED_MULTIPLE = 3;
    private static final int ATTEMPTS = 4;
    private static final double CHOSEN_BIAS = 0.05;
    /** A bias matters if it is this large, and at least the standard error. */
    private static final double NOTABLE_BIAS = 0.1;

    static CloneNoise of(
            Config config,
            StageStore store,
            PilotStage pilot,
            CloningConfig.Noisy plan,
            ShapeConfig.Shape shape,
            boolean perturbAll) {
        Optional<Double> given = plan.noise();
        double share = perturbAll ? 1 : SHARE_OF_EXTRAS;
        if (given.isPresent() && (!plan.check() || given.get() == 0)) {
            return new CloneNoise(given.get(), plan.keepObservable(), Optional.empty(), share);
        }
        double tried = given.map(noise -> TRIED_MULTIPLE * noise)
                .orElseGet(() -> TRIED_SHARE_OF_SCALE * pilot.lyapunov().scale());
        NoiseCheck check = check(config, store, pilot, tried, plan.keepObservable(), shape);
        double deviation = given.orElseGet(() -> config.resolved()
                .choose(
                        "estimator.cloning.noise",
                        Numbers.rounded(
                                check.largestNoise(
                                        CHOSEN_BIAS,
                                        Math.max(1, new Targets(config.requiredEvent(), pilot.get()).deepest()),
                                        share),
                                3),
                        "the most that the noise check allows for a bias under 5%; the state's scale is "
                                + Numbers.brief(pilot.lyapunov().scale())));
        return new CloneNoise(deviation, plan.keepObservable(), Optional.of(check), share);
    }

    Cloner<double[]> cloner(ArraySimulator simulator, double multiple) {
        return cloner(simulator, multiple * deviation, keepObservable);
    }

    private static Cloner<double[]> cloner(ArraySimulator simulator, double deviation, boolean keepObservable) {
        if (simulator instanceof RestartProcess restart) {
            return restart.cloner(deviation);
        }
        return keepObservable ? Cloner.gaussianKeepingObservable(simulator, deviation) : Cloner.gaussian(deviation);
    }

    static int checkRuns(int pilotRuns) {
        return Math.max(100, Math.min(2_500, pilotRuns / 2));
    }

    /** Widens an estimate by the bias that the check predicts, and adds a doubt where that outweighs its sampling error. */
    Estimate judge(Estimate estimate) {
        if (estimate.probability() <= 0 || estimate.probability() >= 1 || check.isEmpty()) {
            return estimate;
        }
        double depth = Math.max(1, NormalDistribution.of(0, 1).inverseSurvivalProbability(estimate.probability()));
        double bias = check.orElseThrow().logBias(deviation, depth, perturbedShare);
        // The prediction errs on the high side, so it is taken as the 95% margin: two standard errors.
        Estimate widened = estimate.widened(Math.abs(bias) / 2);
        return !check.orElseThrow().moved()
                        || Math.abs(bias) <= Math.max(NOTABLE_BIAS, estimate.standardError() / estimate.probability())
                ? widened
                : widened.doubted("the noise check shows that clone noise of " + deviation
                        + " may change it by a factor of " + Numbers.brief(StrictMath.exp(bias))
                        + "; lower estimator.cloning.noise, or leave it out to have it chosen");
    }

    private static NoiseCheck check(
            Config config,
            StageStore store,
            PilotStage pilot,
            double tried,
            boolean keepObservable,
            ShapeConfig.Shape shape) {
        ArraySimulator simulator = config.system().simulator();
        Event.Side side = config.requiredEvent().side();
        Histories histories = pilot.get();
        int runs = checkRuns(histories.runs());
        long steps = (long) runs * simulator.steps();
        return store.result(new Stage<>(
                        "noise",
                        List.of(pilot.hash(), side, tried, keepObservable, shape.inputs()),
                        Stage.Codec.json(NoiseCheck.class),
                        job -> {
                            Workers workers = job.start(steps);
                            // The check's noise is larger than the clones' on purpose,
                            // so a blow-up is not yet the user's fault.
                            for (int attempt = 1; ; attempt++) {
                                try {
                                    double noise = tried / StrictMath.pow(TRIED_MULTIPLE, attempt - 1.0);
                                    return new Stage.Done<>(
                                            NoiseCheck.of(
                                                    shape.applyTo(Splitting.of(simulator))
                                                            .cloner(cloner(simulator, noise, keepObservable))
                                                            .workers(workers),
                                                    noise,
                                                    histories,
                                                    side,
                                                    runs,
                                                    config.seed("noise")),
                                            attempt * steps);
                                } catch (BlowUpException e) {
                                    if (attempt == ATTEMPTS) {
                                        throw e;
                                    }
                                }
                            }
                        }))
                .value();
    }
}
