package dev.longshot.pipeline.internal.run;

import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.design.DesignConfig;
import dev.longshot.pipeline.internal.estimate.Method;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.settings.ResolvedConfig;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.pipeline.internal.settings.Source;
import dev.longshot.pipeline.internal.settings.Yaml;
import dev.longshot.pipeline.internal.store.MissingStage;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.pipeline.internal.support.Terminal;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.plan.Choices;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Plan;
import dev.longshot.sampling.internal.plan.Stages;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** A configuration with a system, and the method that it asks for. Every command and every worker gets its plan here. */
public record SystemJob(Config config, Method method) {
    /** A plan, and what it will have found once it has run. */
    public record Planned(Plan plan, Method.Results results) {}

    /** Checks a configuration, and gives it to the one of the two that it is for. */
    public static void open(
            Source source, Consumer<String> notes, Consumer<SystemJob> forSystem, Consumer<DesignConfig> forDesign) {
        Yaml.Mapping yaml = source.parse();
        if (DesignConfig.describes(yaml)) {
            forDesign.accept(DesignConfig.read(source, yaml, notes));
            return;
        }
        Section root = new Section(yaml, new ResolvedConfig(), notes, source.named())
                .knowing(
                        "seed",
                        "system",
                        "event",
                        "estimator",
                        "control",
                        "emulator",
                        "snapshots",
                        "gan",
                        "restorer",
                        "keep",
                        Sweep.KEY);
        // A job is that of one value, so its resolved configuration has no sweep.
        Sweep.read(root);
        root.forget(Sweep.KEY);
        Config config = Config.read(root, source.file());
        forSystem.accept(new SystemJob(config, Methods.read(config)));
    }

    /** The plan of {@code run}. */
    public Planned plan(Stages stages) {
        Estimation job = config.estimation(stages, Optional.empty());
        return new Planned(job.plan(), method.plan(job));
    }

    /** The same, to be looked at: nothing that it chooses is recorded. */
    public Plan unheard(Stages stages) {
        Estimation job = config.estimation(stages, Optional.empty()).with(stages, Choices.UNHEARD);
        method.plan(job);
        return job.plan();
    }

    /** The plan of {@code train}, which is refused if there is nothing to train. */
    public Planned planTraining(Stages stages) {
        Estimation job = config.estimation(stages, Optional.empty());
        String nothing =
                "there is nothing to train; use GAN or restored clones, weights that predict or a learned emulator, and name no model";
        Method.Results results =
                method.planTraining(job).orElseThrow(() -> config.file().key().error(nothing));
        return new Planned(job.plan(), results);
    }

    /** Refuses a plan of {@code run} whose budget is too small. */
    public void requireBudget(Plan plan, Workers workers) {
        Stages probes = Stages.inMemory(workers);
        plan.requireBudget(budget -> {
            Config other = config.withBudget(budget);
            List.of("seed", "system", "event", "emulator", "keep", Sweep.KEY).forEach(other.root()::pass);
            Estimation job = other.estimation(Stages.inMemory(workers), Optional.of(probes));
            Methods.read(other).plan(job);
            return job.plan();
        });
    }

    /** The same job with other thresholds. */
    public SystemJob withThresholds(List<Double> thresholds) {
        Config other = config.withThresholds(thresholds);
        return new SystemJob(other, Methods.read(other));
    }

    /** Whether {@code run} would refuse it for lack of an event. */
    public boolean lacksEvent() {
        return config.event().isEmpty() && method.needsEvent();
    }

    /** The configuration, and the files that it names. */
    public List<InputFile> sources() {
        return config.sources(method.files());
    }

    /** Whether a folder holds all its stages. */
    public boolean finishedIn(Path folder) {
        try {
            unheard(new StageStore(folder, new MissingStage(), Terminal.silent()))
                    .run();
            return true;
        } catch (MissingStage e) {
            return false;
        }
    }
}
