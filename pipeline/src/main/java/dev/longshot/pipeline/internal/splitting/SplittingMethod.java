package dev.longshot.pipeline.internal.splitting;

import dev.longshot.models.gan.Gan;
import dev.longshot.models.internal.engine.Engine;
import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.estimate.Method;
import dev.longshot.pipeline.internal.estimate.TailReport;
import dev.longshot.pipeline.internal.report.Report;
import dev.longshot.pipeline.internal.report.RunFolder;
import dev.longshot.pipeline.internal.report.TextTable;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.pipeline.internal.support.Version;
import dev.longshot.sampling.internal.choice.Confirmation;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.TailResult;
import dev.longshot.sampling.internal.splitting.SplittingPlan;
import dev.longshot.sampling.internal.splitting.SplittingSettings;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** {@code estimator.type: splitting}. It gives the library's plan the parts that are learned: a score, and the clones. */
public final class SplittingMethod implements Method {
    public static final Type TYPE = new Type(
            SplittingPlan.TYPE,
            SplittingConfig.KEYS,
            (config, section) -> new SplittingMethod(config, SplittingConfig.read(config, section)));

    private final Config config;
    private final SplittingConfig settings;

    private SplittingMethod(Config config, SplittingConfig settings) {
        this.config = config;
        this.settings = settings;
    }

    @Override
    public Results plan(Estimation job) {
        LearnedParts parts = new LearnedParts(config.system(), settings);
        Supplier<TailResult> result = confirmed(revised(job), parts.settings());
        return (title, stages) -> {
            Optional<Gan> gan = parts.gan();
            return new TailReport(config, job.plan(), result.get())
                    .publication(
                            title,
                            stages,
                            new TailReport.Extras(
                                    result.get()
                                            .checks()
                                            .calibration()
                                            .map(GanReport::note)
                                            .orElse(""),
                                    // Restored clones take only a direction from the GAN, and the paired test judges
                                    // them.
                                    gan.filter(model -> settings.restorer().isEmpty())
                                            .map(model -> GanReport.warnings(model.assessment()))
                                            .orElse(List.of()),
                                    Stream.concat(
                                                    parts.example(job.seed("example")).map(GanReport::clones).stream(),
                                                    gan.map(GanReport::of).orElse(List.of()).stream())
                                            .toList(),
                                    gan.map(model -> GanReport.table(model.assessment())).stream()
                                            .toList(),
                                    parts.files(),
                                    files(),
                                    gan.map(Gan::assessment)));
        };
    }

    @Override
    public Optional<Results> planTraining(Estimation job) {
        // A score, a restorer and tail rounds need the splitter, and so an event. A plain GAN does not.
        if (settings.trainsScore()
                || settings.trainsRestorer()
                || settings.training().filter(plan -> plan.tailRounds() > 0).isPresent()) {
            job.event();
            LearnedParts parts = new LearnedParts(config.system(), settings);
            SplittingPlan.train(revised(job), parts.settings(), new Pilot(job, settings.pilot()));
            return Optional.of((title, stages) -> training(title, stages, parts.files(), parts.gan()));
        }
        return settings.training().map(plan -> {
            Supplier<ModelStages.Trained> made =
                    new ModelStages(job, config.system(), new Pilot(job, settings.pilot())).plan(plan);
            return (title, stages) -> {
                Gan gan = made.get().gan().value();
                return training(title, stages, Map.of(RunFolder.MODEL, gan.archive()::write), Optional.of(gan));
            };
        });
    }

    @Override
    public boolean needsEvent() {
        return true;
    }

    @Override
    public List<InputFile> files() {
        return Stream.of(
                        settings.model().flatMap(ModelStages::file),
                        settings.restorer().flatMap(RestorerConfig::input),
                        settings.weights().input())
                .flatMap(Optional::stream)
                .distinct()
                .toList();
    }

    @Override
    public void checkFiles() {
        settings.model().ifPresent(model -> ModelStages.checkFiles(model, config.system()));
        settings.restorer().ifPresent(model -> RestorerStages.checkFiles(model, config.system()));
        settings.weights().input().ifPresent(score -> {
            if (settings.predictive().isPresent()) {
                ScoreStages.load(score, config.system());
            } else {
                ValueStages.load(score, config.system());
            }
        });
    }

    @Override
    public boolean usesNetworks() {
        return settings.model().isPresent()
                || settings.restorer().isPresent()
                || settings.weights() instanceof WeightsConfig.Valued;
    }

    /** A GAN's clones keep the stage hashes of 0.1.0. Restored clones and value scores have the arithmetic in theirs. */
    private Estimation revised(Estimation job) {
        return settings.cloning() instanceof CloningConfig.Learned
                ? RevisedStages.of(job, Engine.cpu().arithmetic())
                : job;
    }

    /** The original defaults run no second method. They were tested on the built-in systems, and fail on many others. */
    private Supplier<TailResult> confirmed(Estimation job, SplittingSettings all) {
        Pilot pilot = new Pilot(job, settings.pilot());
        SplittingPlan splitter = new SplittingPlan(job, all, pilot);
        if (!settings.original()) {
            return new Confirmation(job, pilot, settings.budget()).of(splitter, all.weights());
        }
        Supplier<TailResult> plain = splitter.estimate();
        return config.system().builtIn() ? plain : () -> Confirmation.unconfirmed(job, plain.get());
    }

    private Publication training(
            String title, List<StageStore.Entry> stages, Map<String, AtomicFiles.Content> files, Optional<Gan> model) {
        Optional<Gan> gan = model.filter(made -> settings.training().isPresent());
        TextTable cost = TextTable.ofStages(stages, config.system().simulator().steps());
        return new Publication(
                new Report(
                        title + ": training",
                        config.system().equations() + "; seed " + config.seed() + "; Longshot " + Version.current()
                                + ".",
                        null,
                        gan.map(trained -> GanReport.warnings(trained.assessment()))
                                .orElse(List.of()),
                        gan.map(trained -> GanReport.table(trained.assessment()))
                                .orElse(cost),
                        gan.map(GanReport::of).orElse(List.of()),
                        gan.isPresent() ? List.of(cost) : List.of(),
                        config.resolved().yaml()),
                files,
                "");
    }
}
