package dev.longshot.models.internal.stages;

import dev.longshot.models.internal.stages.ModelSource.GanOptions;
import dev.longshot.models.internal.stages.ModelSource.RestorerOptions;
import dev.longshot.models.internal.stages.ModelSource.Train;
import dev.longshot.models.internal.stages.WeightsSettings.Model;
import dev.longshot.models.internal.stages.WeightsSettings.Valued;
import dev.longshot.sampling.internal.plan.Budget;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Setting;
import dev.longshot.sampling.internal.splitting.Cloning;
import dev.longshot.sampling.internal.splitting.Shape;
import dev.longshot.sampling.internal.splitting.SplittingSettings;
import java.util.List;
import java.util.Optional;

/**
 * A splitter's settings, with those of the parts that are learned.
 *
 * @param original whether what is left out gets the defaults of version 0.1.0
 * @param model present when clones come from a GAN
 * @param restorer present when they are restored
 */
public record LearnedSettings(
        Budget budget,
        Shape.Given shape,
        WeightsSettings weights,
        SplittingSettings.SelectionRules rules,
        CloningSettings cloning,
        int pilot,
        boolean compare,
        boolean original,
        Optional<ModelSource<GanOptions>> model,
        Optional<ModelSource<RestorerOptions>> restorer) {
    /** At this share of a budget, the paired test adds about as much to the stated error as the replicates do. */
    private static final double CHECKED_SHARE = 0.25;

    /** Restored clones and a score by value iteration, with a set-up in proportion to a budget. */
    static LearnedSettings restored(Estimation.Subject system, long trajectories, Setting key) {
        double scale = Math.min(4, trajectories / (3.0 * Budget.USUAL));
        Model forecast = system.simulator().coarse(1).isPresent() ? Model.COARSE : Model.NONE;
        int scoreRuns = (int) (scale * Valued.USUAL_RUNS);
        int checkRuns = (int) Math.min(1e8, CHECKED_SHARE * trajectories);
        int snapshotRuns = (int) (Math.min(1, scale) * SnapshotSource.RESTORING_RUNS);
        int tailRuns = (int) (scale * ModelSource.USUAL_TAIL_RUNS);
        SnapshotSource snapshots =
                new SnapshotSource.Simulated(snapshotRuns, Optional.empty(), Optional.empty(), 0.01, key);
        return new LearnedSettings(
                new Budget(100, Optional.of(1), 0, key),
                new Shape.Given(Optional.empty(), List.of(), Optional.empty(), Optional.empty(), key),
                new Valued(forecast, Optional.empty(), Optional.empty(), scoreRuns, 0, false, Optional.empty(), key),
                new SplittingSettings.SelectionRules(true, "systematic", 1, true),
                new CloningSettings.Restored(Optional.empty(), Optional.empty(), true, checkRuns, key),
                0,
                false,
                false,
                Optional.empty(),
                Optional.of(new Train<>(snapshots, new RestorerOptions(RestorerOptions.USUAL_STEPS), 1, tailRuns)));
    }

    /** The GAN that is to be trained, if there is one. */
    public Optional<Train<GanOptions>> training() {
        return model.flatMap(ModelSource::training);
    }

    /** The deviation of the clones' noise or steps, if it was given. */
    Optional<Double> noise() {
        if (cloning instanceof CloningSettings.Plain plain) {
            return plain.cloning() instanceof Cloning.Noisy noisy ? noisy.noise() : Optional.empty();
        }
        return cloning instanceof CloningSettings.Learned learned ? learned.noise() : Optional.empty();
    }

    public boolean trainsScore() {
        return !(weights instanceof WeightsSettings.Plain) && weights.input().isEmpty();
    }

    public boolean trainsRestorer() {
        return restorer.flatMap(ModelSource::training).isPresent();
    }
}
