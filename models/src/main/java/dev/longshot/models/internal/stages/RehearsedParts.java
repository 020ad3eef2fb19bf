package dev.longshot.models.internal.stages;

import dev.longshot.models.internal.stages.ModelSource.GanOptions;
import dev.longshot.models.internal.stages.ModelSource.RestorerOptions;
import dev.longshot.sampling.internal.emulation.Rehearser;
import dev.longshot.sampling.internal.plan.Budget;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.Setting;
import dev.longshot.sampling.internal.scores.RankScore;
import dev.longshot.sampling.internal.splitting.Cloning;
import dev.longshot.sampling.internal.splitting.Shape;
import dev.longshot.sampling.internal.splitting.SplittingPlan;
import dev.longshot.sampling.internal.splitting.SplittingSettings;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/** The learned parts of a steered population. They are those of a splitter on the emulator, which makes no estimate of its own. */
public final class RehearsedParts implements Rehearser {
    private static final int PILOT = 1_000;
    private static final int PARTICLES = 64;
    private static final int SELECTIONS = 4;
    private static final double GROWTH = 2;
    private static final int TRIES = 2;

    private final WeightsSettings weights;
    private final CloningSettings cloning;
    private final Optional<ModelSource<GanOptions>> gan;
    private final Optional<ModelSource<RestorerOptions>> restorer;
    private final Setting key;
    private Optional<LearnedParts> planned = Optional.empty();

    /** What is absent is not learned. */
    public RehearsedParts(
            Optional<WeightsSettings> weights,
            Optional<CloningSettings> cloning,
            Optional<ModelSource<GanOptions>> gan,
            Optional<ModelSource<RestorerOptions>> restorer,
            Setting key) {
        this.weights = weights.orElse(new WeightsSettings.Plain(new RankScore.Scheme()));
        this.cloning = cloning.orElse(new CloningSettings.Plain(new Cloning.Shaped(Cloning.Shaped.USUAL)));
        this.gan = gan;
        this.restorer = restorer;
        this.key = key;
    }

    @Override
    public Supplier<Learned> plan(Estimation job, int first, int last) {
        double step = job.simulator().timeStep();
        LearnedParts parts = parts(
                job.system().orElseThrow(), Math.min(SELECTIONS, last - first + 1), List.of(first * step, last * step));
        planned = Optional.of(parts);
        SplittingPlan splitter = new SplittingPlan(parts.revised(job), parts.settings(), new Pilot(job, PILOT));
        return () -> {
            SplittingPlan.Parts made = splitter.parts();
            Function<List<double[]>, double[]> scores = states ->
                    made.score().evaluate(first * step, states, job.simulator().observeAll(states), job.seed("scores"));
            return new Learned(
                    made.cloner(),
                    weights instanceof WeightsSettings.Valued ? Optional.of(scores) : Optional.empty(),
                    made.hash());
        };
    }

    @Override
    public boolean kicks() {
        return !(cloning instanceof CloningSettings.Plain);
    }

    /** Its parts before any plan, for the files that they name. */
    public LearnedParts unplanned(Estimation.Subject system) {
        return parts(system, 1, List.of());
    }

    /** Its parts once the plan has run; none if the emulator did not serve for a rehearsal. */
    public Optional<LearnedParts> planned() {
        return planned;
    }

    private LearnedParts parts(Estimation.Subject system, int selections, List<Double> window) {
        return new LearnedParts(
                system,
                new LearnedSettings(
                        new Budget(PARTICLES, Optional.of(1), 0, key),
                        new Shape.Given(Optional.of(selections), window, Optional.of(GROWTH), Optional.of(TRIES), key),
                        weights,
                        new SplittingSettings.SelectionRules(true, "systematic", 1, true),
                        cloning,
                        PILOT,
                        false,
                        false,
                        gan,
                        restorer));
    }
}
