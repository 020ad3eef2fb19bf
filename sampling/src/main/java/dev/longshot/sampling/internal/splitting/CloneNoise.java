package dev.longshot.sampling.internal.splitting;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.sampling.BlowUpException;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.NoiseCheck;
import dev.longshot.sampling.Splitting;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.OpaqueStates;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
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

    /** Adds the noise check to the plan, unless the noise was given and needs none. */
    static Supplier<CloneNoise> plan(
            Estimation job, Pilot pilot, Cloning.Noisy plan, Supplier<Shape> shape, boolean perturbAll) {
        Optional<Double> given = plan.noise();
        double share = perturbAll ? 1 : SHARE_OF_EXTRAS;
        if (given.isPresent() && (!plan.check() || given.get() == 0)) {
            return () -> new CloneNoise(given.get(), plan.keepObservable(), Optional.empty(), share);
        }
        pilot.need();
        if (given.isEmpty()) {
            pilot.needLyapunov();
        }
        Cost cost = Cost.upTo(1, ATTEMPTS, "whether the noise that is tried blows the system up")
                .times(checkRuns(pilot.runs()));
        return job.stage(
                "noise",
                cost,
                "unselected runs with clone noise",
                stage -> measured(stage, pilot, plan, shape.get(), share));
    }

    private static CloneNoise measured(StageHandle stage, Pilot pilot, Cloning.Noisy plan, Shape shape, double share) {
        Estimation job = stage.job();
        Optional<Double> given = plan.noise();
        double tried = given.map(noise -> TRIED_MULTIPLE * noise)
                .orElseGet(() -> TRIED_SHARE_OF_SCALE * pilot.lyapunov().scale());
        NoiseCheck check = check(stage, pilot, tried, plan.keepObservable(), shape);
        double deviation = given.orElseGet(() -> {
            double depth = Math.max(1, new Targets(job.event(), pilot.get()).deepest());
            double largest = Numbers.rounded(check.largestNoise(CHOSEN_BIAS, depth, share), 3);
            String reason = "the most that the noise check allows for a bias under 5%; the state's scale is "
                    + Numbers.brief(pilot.lyapunov().scale());
            return job.choices().choose("estimator.cloning.noise", largest, reason);
        });
        return new CloneNoise(deviation, plan.keepObservable(), Optional.of(check), share);
    }

    Cloner<double[]> cloner(ArraySimulator simulator, double multiple) {
        return cloner(simulator, multiple * deviation, keepObservable);
    }

    private static Cloner<double[]> cloner(ArraySimulator simulator, double deviation, boolean keepObservable) {
        if (simulator instanceof OpaqueStates opaque) {
            return opaque.cloner(deviation);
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
                : widened.doubted(
                        DoubtCode.CLONE_BIAS,
                        "the noise check shows that clone noise of " + deviation
                                + " may change it by a factor of " + Numbers.brief(StrictMath.exp(bias))
                                + "; lower estimator.cloning.noise, or leave it out to have it chosen");
    }

    private static NoiseCheck check(StageHandle stage, Pilot pilot, double tried, boolean keepObservable, Shape shape) {
        ArraySimulator simulator = stage.job().simulator();
        Event.Side side = stage.job().event().side();
        List<Object> inputs = List.of(pilot.hash(), side, tried, keepObservable, shape.inputs());
        Stage.Work<NoiseCheck> work = (seed, workers) -> {
            // The check's noise is larger than the clones' on purpose, so a blow-up is not yet the user's fault.
            for (int attempt = 1; ; attempt++) {
                double noise = tried / StrictMath.pow(TRIED_MULTIPLE, attempt - 1.0);
                Splitting<double[]> noisy = shape.applyTo(Splitting.of(simulator))
                        .cloner(cloner(simulator, noise, keepObservable))
                        .workers(workers);
                try {
                    NoiseCheck check = NoiseCheck.of(noisy, noise, pilot.get(), side, checkRuns(pilot.runs()), seed);
                    return new Stage.Done<>(check, attempt * stage.size());
                } catch (BlowUpException e) {
                    if (attempt == ATTEMPTS) {
                        throw e;
                    }
                }
            }
        };
        return stage.result(NoiseCheck.class, inputs, work).value();
    }
}
