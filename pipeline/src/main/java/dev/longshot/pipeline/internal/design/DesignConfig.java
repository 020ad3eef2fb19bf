package dev.longshot.pipeline.internal.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.design.Criterion;
import dev.longshot.models.design.Design;
import dev.longshot.models.design.Inputs;
import dev.longshot.models.design.Runs;
import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.config.InputsConfig;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.ResolvedConfig;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.pipeline.internal.settings.Source;
import dev.longshot.pipeline.internal.settings.Yaml;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.plan.Budget;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * A configuration for experiment design, checked.
 *
 * @param output the name of the output's column
 * @param iterations the runs that {@code run} adds to the initial ones
 */
public record DesignConfig(
        long seed,
        Inputs inputs,
        Optional<BlackBoxConfig.Box> box,
        String output,
        Optional<Event> event,
        Criterion criterion,
        int initial,
        int iterations,
        int components,
        Optional<DesignConfig.Correction> correction,
        InputFile file,
        ResolvedConfig resolved) {
    private static final int MAX_THRESHOLDS = 100;
    private static final int MAX_COMPONENTS = 20;
    private static final List<String> OWN_KEYS = List.of("inputs", "correlation", "blackbox", "output", "design");

    /** Whether a configuration is for a design, and not for a system. */
    public static boolean describes(Yaml.Mapping yaml) {
        return !yaml.entries().containsKey("system") && OWN_KEYS.stream().anyMatch(yaml.entries()::containsKey);
    }

    public static DesignConfig read(Source source, Yaml.Mapping yaml, Consumer<String> notes) {
        ResolvedConfig resolved = new ResolvedConfig();
        Section root = new Section(yaml, resolved, notes, source.named())
                .knowing(Stream.concat(Stream.of("seed", "event", "estimator"), OWN_KEYS.stream())
                        .toArray(String[]::new));
        long seed = Config.seed(root);
        BlackBoxConfig box = BlackBoxConfig.read(root);
        String output = root.get("output", InputsConfig.NAME, "y");
        if (box.inputs().names().contains(output)) {
            throw root.key("output")
                    .error("'" + output + "' is an input's name; give the output another, as in 'output: result'");
        }
        Optional<Event> event = Config.event(root, MAX_THRESHOLDS);
        Section design = root.section("design").knowing("criterion", "initial", "iterations", "components");
        Criterion criterion = Criterion.valueOf(
                design.get("criterion", Kind.oneOf("q", "q-l2", "uncertainty", "latin-hypercube"), "q")
                        .toUpperCase(Locale.ROOT)
                        .replace('-', '_'));
        int initial = design.get("initial", Kind.count(1, Runs.MAX), Design.usualInitial(box.inputs()));
        int iterations = design.get("iterations", Kind.count(0, Runs.MAX - initial), Math.min(80, Runs.MAX - initial));
        int components = criterion == Criterion.Q || criterion == Criterion.Q_L2
                ? design.get("components", Kind.count(1, MAX_COMPONENTS), Design.COMPONENTS)
                : Design.COMPONENTS;
        design.finish("to a criterion without a weight", design.overridden("criterion"));
        Optional<Correction> correction = root.has("estimator")
                ? Optional.of(Correction.read(root.section("estimator"), initial + iterations))
                : Optional.empty();
        if (correction.isPresent() && (event.isEmpty() || box.box().isEmpty())) {
            throw root.key("estimator")
                    .error(
                            "this corrects an event's probability by running the black box, so it needs both an event and a blackbox");
        }
        return new DesignConfig(
                seed,
                box.inputs(),
                box.box(),
                output,
                event,
                criterion,
                initial,
                iterations,
                components,
                correction,
                source.file(),
                resolved);
    }

    public Design design(Workers workers) {
        Design design = Design.of(inputs)
                .criterion(criterion)
                .initial(initial)
                .components(components)
                .workers(workers);
        return event.map(design::event).orElse(design);
    }

    /** The root of one stage's random streams. */
    public Seed seed(String stage) {
        return Seed.of(seed).child(stage);
    }

    /** What the stages that run the black box depend on. */
    List<Object> fingerprint() {
        return List.of(resolved.yaml(), requiredBox().fingerprint());
    }

    /** The same, whatever some keys hold. */
    List<Object> fingerprintWithout(String... keys) {
        return List.of(resolved.without(keys).yaml(), requiredBox().fingerprint());
    }

    public BlackBoxConfig.Box requiredBox() {
        return box.orElseThrow(
                () -> file.key()
                        .error(
                                "blackbox: this is missing, so Longshot cannot make the runs; add one, or use 'suggest' and 'fit' for runs made elsewhere"));
    }

    /**
     * The {@code estimator} of a design: true runs, steered by the surrogate, that make the probabilities unbiased.
     *
     * @param model an earlier design's surrogate, whose runs then take the place of a new design
     */
    public record Correction(int particles, int replicates, Optional<InputFile> model) {
        private static final int BUDGET = 4_000;
        private static final int REPLICATES = 40;

        /** @param designRuns those that a new design would take from the budget */
        static Correction read(Section section, int designRuns) {
            section.knowing("type", "weights", "particles", "replicates", "budget")
                    .get("type", Kind.oneOf("splitting"), "splitting");
            Section weights = section.section("weights").knowing("type", "model");
            weights.get("type", Kind.oneOf("surrogate"), "surrogate");
            Optional<InputFile> model = weights.file("model");
            if (section.has("replicates") && section.has("budget")) {
                throw section.key("budget").error("give a budget or a number of replicates, not both");
            }
            Kind<Integer> size = Kind.count(2, 100_000);
            if (section.has("replicates")) {
                return new Correction(
                        section.get("particles", size, BUDGET / REPLICATES),
                        section.required("replicates", Kind.count(1, Budget.MAX_REPLICATES)),
                        model);
            }
            int spent = model.isPresent() ? 0 : designRuns;
            int left = section.get("budget", Kind.count(1, 100_000_000), BUDGET + spent) - spent;
            int particles = section.get("particles", size, Math.max(2, Math.min(10_000, left / REPLICATES)));
            if (left < particles) {
                throw section.key("budget")
                        .error("it is too small: the design takes " + spent + " runs, and one replicate " + particles);
            }
            return new Correction(particles, Math.min(Budget.MAX_REPLICATES, left / particles), model);
        }
    }
}
