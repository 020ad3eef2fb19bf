package dev.longshot.sampling.internal.splitting;

import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.NoiseCheck;
import dev.longshot.sampling.Splitting;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.plan.TailSummary;
import java.util.List;
import java.util.Optional;
import org.apache.commons.rng.UniformRandomProvider;

/** What a run can find out by itself about the bias of its clones. */
public record BiasChecks(Estimation job, SplittingPlan.Splitter setup, Pilot pilot, Levels levels) {
    /** The replicates with doubled steps, as a share of the estimate's own. */
    static final double SHARE = 0.2;

    static final int FEWEST_REPLICATES = 2;

    /** A threshold is not vouched for if its bias may be larger than this, in the logarithm. */
    private static final double LARGEST_BIAS = 0.3;

    /** The bias grew between linearly and quadratically with the size, so the change on doubling is about its upper limit. */
    private static final double ERROR_PER_LIMIT = 0.6;

    static int replicates(int own) {
        return (int) Math.max(FEWEST_REPLICATES, Math.floor(SHARE * own));
    }

    /** The same splitter with clones of twice the size. Unlike a check without selection, it reaches every threshold. */
    Optional<List<Estimate>> doubled(StageHandle stage, int ownReplicates) {
        int replicates = replicates(ownReplicates);
        return setup.sized().flatMap(cloners -> {
            Splitting<double[]> doubled =
                    setup.splitting().cloner(cloners.apply(2)).replicates(replicates);
            Stage.Work<TailSummary> work = (seed, workers) ->
                    TailSummary.of(doubled.workers(workers).estimate(levels.all(), job.seed("doubled")), levels);
            Stage<TailSummary> runs = stage.reporting(replicates * setup.rungs() * doubled.cost(setup.score()))
                    .of(TailSummary.class, List.of(setup.inputs(), replicates), work);
            return job.stages().unlessStopped(runs.growing(setup.inputs())).map(TailSummary::estimates);
        });
    }

    /** An estimate, widened by the bias that its twin with doubled clones shows, and doubted if that is large. */
    public static Estimate allowFor(Estimate estimate, Estimate doubled) {
        if (estimate.probability() == 0) {
            return estimate;
        }
        if (doubled.probability() == 0) {
            return estimate.widened(LARGEST_BIAS)
                    .doubted(
                            DoubtCode.CLONES_UNCHECKED,
                            "the clones' bias could not be checked here, as the run with doubled clones never reached this level; raise the budget");
        }
        double change = StrictMath.log(doubled.probability() / estimate.probability());
        double limit = StrictMath.hypot(change, doubled.standardError() / doubled.probability());
        Estimate widened = estimate.widened(ERROR_PER_LIMIT * limit);
        return limit <= LARGEST_BIAS
                ? widened
                : widened.doubted(
                        DoubtCode.CLONE_BIAS,
                        "clones of twice the size gave " + Numbers.brief(StrictMath.exp(change)) + " ± "
                                + Numbers.brief(doubled.standardError() / estimate.probability())
                                + " times this probability, so a bias of over 30% is not ruled out; lower estimator.cloning.noise, or raise the budget");
    }

    /**
     * A learned cloner with no selection, against the pilot.
     *
     * @param share of the particles that are cloned at each selection time
     */
    Optional<NoiseCheck> unselected(StageHandle stage, Cloner<double[]> cloner, double share) {

        int runs = CloneNoise.checkRuns(pilot.runs());
        Cloner<double[]> some = (time, broods, seed) -> {
            UniformRandomProvider random = seed.child("share").random();
            List<Cloner.Brood<double[]>> chosen =
                    broods.stream().filter(brood -> random.nextDouble() < share).toList();
            return cloner.perturb(time, chosen, seed);
        };
        Stage.Work<NoiseCheck> work = (seed, workers) -> {
            Splitting<double[]> splitting = setup.splitting().cloner(some).workers(workers);
            NoiseCheck check =
                    NoiseCheck.of(splitting, 0, pilot.get(), job.event().side(), runs, job.seed("unselected"));
            return new Stage.Done<>(check, check.steps());
        };
        List<Object> inputs = List.of(setup.inputs(), pilot.hash(), share);
        return job.stages().unlessStopped(stage.of(NoiseCheck.class, inputs, work));
    }
}
