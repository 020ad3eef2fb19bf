package dev.longshot.pipeline.internal.splitting;

import dev.longshot.models.design.LearnedScore;
import dev.longshot.models.gan.Gan;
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
import dev.longshot.sampling.internal.splitting.Weighting;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** {@code estimator.type: splitting}. It gives the library's plan the parts that are learned: a score, and a GAN's clones. */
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

    /** A splitter's plan, and the stages in it that learn. */
    private record Planned(
            SplittingPlan splitter,
            Optional<ScoreStages> score,
            Optional<GanStages> gan,
            Pilot pilot,
            Weighting weights) {}

    @Override
    public Results plan(Estimation job) {
        Planned planned = splitter(job);
        Supplier<TailResult> result = confirmed(job, planned);
        return (title, stages) -> {
            Optional<Gan> gan = planned.gan().map(GanStages::model);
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
                                    gan.map(model -> GanReport.warnings(model.assessment()))
                                            .orElse(List.of()),
                                    planned.gan().stream()
                                            .flatMap(made -> Stream.concat(
                                                    Stream.of(GanReport.clones(made.example())),
                                                    GanReport.of(made.model()).stream()))
                                            .toList(),
                                    gan.map(model -> GanReport.table(model.assessment())).stream()
                                            .toList(),
                                    models(planned.score().map(ScoreStages::score), gan),
                                    files(),
                                    gan.map(Gan::assessment)));
        };
    }

    @Override
    public Optional<Results> planTraining(Estimation job) {
        // A score and tail rounds need the splitter, and so an event. A plain GAN does not.
        if (trainsScore()
                || settings.training().filter(plan -> plan.tailRounds() > 0).isPresent()) {
            job.event();
            Planned planned = splitter(job);
            return Optional.of((title, stages) -> training(
                    title,
                    stages,
                    planned.score().map(ScoreStages::score),
                    planned.gan().map(GanStages::model)));
        }
        return settings.training().map(plan -> {
            Supplier<ModelStages.Trained> made =
                    new ModelStages(job, config.system(), new Pilot(job, settings.pilot())).plan(plan);
            return (title, stages) -> training(
                    title,
                    stages,
                    Optional.empty(),
                    Optional.of(made.get().gan().value()));
        });
    }

    @Override
    public boolean needsEvent() {
        return true;
    }

    @Override
    public List<InputFile> files() {
        return Stream.concat(
                        settings.model().flatMap(ModelStages::file).stream(),
                        settings.predictive().flatMap(WeightsConfig.Predictive::model).stream())
                .toList();
    }

    @Override
    public void checkFiles() {
        settings.model().ifPresent(model -> ModelStages.checkFiles(model, config.system()));
        settings.predictive()
                .flatMap(WeightsConfig.Predictive::model)
                .ifPresent(score -> ScoreStages.load(score, config.system()));
    }

    @Override
    public boolean usesNetworks() {
        return settings.model().isPresent();
    }

    private Planned splitter(Estimation job) {
        Optional<ScoreStages> score = settings.predictive()
                .map(plan -> new ScoreStages(config.system(), plan, settings.noise(), settings.original()));
        Optional<GanStages> gan = settings.model()
                .map(model -> new GanStages(
                        config.system(),
                        model,
                        (CloningConfig.Learned) settings.cloning(),
                        settings.budget().particles()));
        Weighting weights =
                settings.weights() instanceof WeightsConfig.Plain plain ? plain.weights() : score.orElseThrow();
        Pilot pilot = new Pilot(job, settings.pilot());
        return new Planned(
                new SplittingPlan(
                        job,
                        new SplittingSettings(
                                settings.budget(),
                                settings.shape(),
                                weights,
                                settings.rules(),
                                settings.cloning() instanceof CloningConfig.Plain plain
                                        ? plain.cloning()
                                        : gan.orElseThrow(),
                                settings.pilot(),
                                settings.compare()),
                        pilot),
                score,
                gan,
                pilot,
                weights);
    }

    /** The original defaults run no second method. They were tested on the built-in systems, and fail on many others. */
    private Supplier<TailResult> confirmed(Estimation job, Planned planned) {
        if (!settings.original()) {
            return new Confirmation(job, planned.pilot(), settings.budget()).of(planned.splitter(), planned.weights());
        }
        Supplier<TailResult> plain = planned.splitter().estimate();
        return config.system().builtIn() ? plain : () -> Confirmation.unconfirmed(job, plain.get());
    }

    private boolean trainsScore() {
        return settings.predictive()
                .filter(weights -> weights.model().isEmpty())
                .isPresent();
    }

    /** The files of those that were trained here, and not named by the configuration. */
    private Map<String, AtomicFiles.Content> models(Optional<LearnedScore> score, Optional<Gan> gan) {
        Map<String, AtomicFiles.Content> files = new LinkedHashMap<>();
        score.filter(made -> trainsScore()).ifPresent(made -> files.put(RunFolder.SCORE, made.archive()::write));
        gan.filter(made -> settings.training().isPresent())
                .ifPresent(made -> files.put(RunFolder.MODEL, made.archive()::write));
        return files;
    }

    private Publication training(
            String title, List<StageStore.Entry> stages, Optional<LearnedScore> score, Optional<Gan> model) {
        Optional<Gan> gan = model.filter(made -> settings.training().isPresent());
        TextTable cost = TextTable.ofStages(stages, config.system().simulator().steps());
        return new Publication(
                new Report(
                        title + ": training",
                        config.system().equations() + "; seed " + config.seed() + "; Longshot " + Version.current()
                                + ".",
                        gan.map(trained -> GanReport.warnings(trained.assessment()))
                                .orElse(List.of()),
                        gan.map(trained -> GanReport.table(trained.assessment()))
                                .orElse(cost),
                        gan.map(GanReport::of).orElse(List.of()),
                        gan.isPresent() ? List.of(cost) : List.of(),
                        config.resolved().yaml()),
                models(score, gan),
                "");
    }
}
