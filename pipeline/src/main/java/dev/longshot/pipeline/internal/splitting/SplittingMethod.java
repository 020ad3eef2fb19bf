package dev.longshot.pipeline.internal.splitting;

import dev.longshot.models.gan.Assessment;
import dev.longshot.models.gan.Gan;
import dev.longshot.models.internal.stages.LearnedParts;
import dev.longshot.models.internal.stages.LearnedSettings;
import dev.longshot.models.internal.stages.WeightsSettings;
import dev.longshot.pipeline.internal.config.BudgetConfig;
import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.estimate.Method;
import dev.longshot.pipeline.internal.estimate.TailReport;
import dev.longshot.pipeline.internal.report.Report;
import dev.longshot.pipeline.internal.report.RunFolder;
import dev.longshot.pipeline.internal.report.TextTable;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.sampling.internal.choice.Verdict;
import dev.longshot.sampling.internal.horizon.NamedSplitter;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.TailResult;
import dev.longshot.sampling.internal.splitting.SplittingPlan;
import dev.longshot.sampling.internal.splitting.SplittingSettings;
import java.lang.reflect.Type;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** {@code estimator.type: splitting}. It gives the library's plan the parts that are learned: a score, and the clones. */
public final class SplittingMethod implements Method {
    public static final Type TYPE = new Type(
            SplittingPlan.TYPE,
            SplittingConfig.KEYS,
            (config, section) ->
                    new SplittingMethod(config, SplittingConfig.read(config, section), BudgetConfig.checked(section)));

    private final Config config;
    private final LearnedSettings settings;
    private final boolean checked;

    private SplittingMethod(Config config, LearnedSettings settings, boolean checked) {
        this.checked = checked;
        this.config = config;
        this.settings = settings;
    }

    @Override
    public Results plan(Estimation job) {
        LearnedParts parts = parts();
        Supplier<TailResult> result = confirmed(parts.revised(job), parts.settings());
        return (title, stages) -> {
            // Restored clones take only a direction from the GAN, and the paired test judges them.
            TailReport.Extras extras = GanReport.extras(
                    parts,
                    result.get().checks().calibration(),
                    settings.restorer().isEmpty(),
                    Method.files(parts.files()),
                    files(),
                    job.seed("example"));
            return new TailReport(config, job.plan(), result.get()).publication(title, stages, extras);
        };
    }

    @Override
    public Optional<Results> planTraining(Estimation job) {
        // A score, a restorer and tail rounds need the splitter, and so an event. A plain GAN does not.
        if (settings.trainsScore()
                || settings.trainsRestorer()
                || settings.training().filter(plan -> plan.tailRounds() > 0).isPresent()) {
            job.event();
            LearnedParts parts = parts();
            new SplittingPlan(parts.revised(job), parts.settings(), new Pilot(job, settings.pilot()));
            return Optional.of((title, stages) -> training(title, stages, Method.files(parts.files()), parts.gan()));
        }
        return settings.training().map(plan -> {
            Supplier<Gan> made = parts().planGan(job);
            return (title, stages) -> {
                Gan gan = made.get();
                return training(title, stages, Map.of(RunFolder.MODEL, gan.archive()::write), Optional.of(gan));
            };
        });
    }

    @Override
    public List<InputFile> files() {
        return parts().sources().stream().map(InputFile.class::cast).toList();
    }

    @Override
    public void checkFiles() {
        parts().checkSources();
    }

    @Override
    public boolean usesNetworks() {
        return settings.model().isPresent()
                || settings.restorer().isPresent()
                || settings.weights() instanceof WeightsSettings.Valued;
    }

    private LearnedParts parts() {
        return new LearnedParts(config.system().subject(), settings);
    }

    /** The original defaults run no second method. They were tested on the built-in systems, and fail on many others. */
    private Supplier<TailResult> confirmed(Estimation job, SplittingSettings all) {
        Pilot pilot = new Pilot(job, settings.pilot());
        if (checked && !settings.original()) {
            return NamedSplitter.plan(job, all, pilot);
        }
        Supplier<TailResult> plain = new SplittingPlan(job, all, pilot).estimate();
        if (!checked) {
            return job.plan().then(() -> Verdict.unchecked(plain.get()));
        }
        return config.system().builtIn() ? plain : () -> NamedSplitter.unconfirmed(job, plain.get());
    }

    private Publication training(
            String title, List<StageStore.Entry> stages, Map<String, AtomicFiles.Content> files, Optional<Gan> model) {
        Optional<Gan> gan = model.filter(made -> settings.training().isPresent());
        TextTable cost = TextTable.ofStages(stages, config.system().simulator().steps());
        Optional<Assessment> test = gan.map(Gan::assessment);
        Report report = Method.training(
                config,
                title,
                test.map(GanReport::table).orElse(cost),
                test.map(GanReport::warnings).orElse(List.of()),
                gan.map(GanReport::of).orElse(List.of()),
                gan.isPresent() ? List.of(cost) : List.of());
        return new Publication(report, files, "");
    }
}
