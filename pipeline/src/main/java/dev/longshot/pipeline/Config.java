package dev.longshot.pipeline;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Event;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * A whole configuration, checked.
 *
 * @param event absent where only {@code simulate} or {@code train} is wanted
 * @param model present when clones come from a GAN
 * @param file the configuration itself
 */
record Config(
        long seed,
        SystemConfig system,
        Optional<Event> event,
        EstimatorConfig estimator,
        Optional<ModelConfig> model,
        InputFile file,
        ResolvedConfig resolved) {
    private static final int MAX_THRESHOLDS = 1_000;

    static Config read(Source source, Yaml.Mapping yaml, Consumer<String> notes) {
        ResolvedConfig resolved = new ResolvedConfig();
        Section root = new Section(yaml, resolved, notes, source.named())
                .knowing("seed", "system", "event", "estimator", "snapshots", "gan");
        long seed = seed(root);
        SystemConfig system = SystemConfig.read(root);
        Optional<Event> event = event(root, MAX_THRESHOLDS);
        EstimatorConfig estimator = EstimatorConfig.read(root, system, event);

        Section estimatorSection = root.section("estimator");
        Optional<ModelConfig> model = Optional.empty();
        if (estimator instanceof EstimatorConfig.Split split && split.cloning() instanceof CloningConfig.Learned) {
            Section gan = root.section("gan");
            model = Optional.of(ModelConfig.read(root, gan, system));
            root.finish("to a model that is trained already", gan.overridden("model"));
        } else {
            root.finish(
                    "unless estimator.cloning.type is gan",
                    estimatorSection.overridden("type")
                            || estimatorSection.section("cloning").overridden("type"));
        }
        return new Config(seed, system, event, estimator, model, source.file(), resolved);
    }

    Event requiredEvent() {
        return event.orElseThrow(() -> file.key()
                .error("event: this is missing; add one, as in 'event: {tail: upper, thresholds: [2.2, 2.35]}'"));
    }

    Optional<WeightsConfig.Predictive> predictive() {
        return estimator instanceof EstimatorConfig.Split split ? split.predictive() : Optional.empty();
    }

    /** Reads the models and snapshots that it names, so that a bad one stops a run before it has cost anything. */
    void checkFiles() {
        model.ifPresent(present -> ModelStages.checkFiles(present, system));
        predictive().flatMap(WeightsConfig.Predictive::model).ifPresent(score -> ScoreStage.load(score, system));
    }

    boolean trainsScore() {
        return predictive().filter(weights -> weights.model().isEmpty()).isPresent();
    }

    /** Whether it trains a GAN. */
    boolean trains() {
        return model.filter(ModelConfig.Train.class::isInstance).isPresent();
    }

    /** The root of one stage's random streams. */
    Seed seed(String stage) {
        return Seed.of(seed).child(stage);
    }

    /** The configuration, and the files that it names. */
    List<InputFile> sources() {
        List<InputFile> files = new ArrayList<>(List.of(file));
        files.addAll(system.files());
        if (model.orElse(null) instanceof ModelConfig.Reuse reuse) {
            files.add(reuse.file());
        }
        if (model.orElse(null) instanceof ModelConfig.Train train
                && train.snapshots() instanceof SnapshotsConfig.Given given) {
            files.add(given.file());
        }
        predictive().flatMap(WeightsConfig.Predictive::model).ifPresent(files::add);
        return files;
    }

    /** A tail as a configuration and a result spell it. */
    static String tail(Event event) {
        return event.side().name().toLowerCase(Locale.ROOT);
    }

    static long seed(Section root) {
        return root.get("seed", Kind.WHOLE, 42L);
    }

    static Optional<Event> event(Section root, int maxThresholds) {
        if (!root.has("event")) {
            return Optional.empty();
        }
        Section section = root.section("event").knowing("tail", "thresholds");
        Event.Side side =
                section.get("tail", Kind.oneOf("upper", "lower"), "upper").equals("upper")
                        ? Event.Side.UPPER
                        : Event.Side.LOWER;
        List<Double> thresholds = section.list("thresholds", Kind.NUMBER);
        if (thresholds.size() > maxThresholds) {
            throw section.key("thresholds").error("give at most " + maxThresholds);
        }
        return Optional.of(section.key("thresholds").blame(() -> new Event(side, thresholds)));
    }
}
