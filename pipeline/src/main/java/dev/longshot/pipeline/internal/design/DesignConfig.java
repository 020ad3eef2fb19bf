package dev.longshot.pipeline.internal.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.design.Criterion;
import dev.longshot.models.design.Design;
import dev.longshot.models.design.Inputs;
import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.config.InputsConfig;
import dev.longshot.pipeline.internal.external.Evaluations;
import dev.longshot.pipeline.internal.external.Outputs;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.settings.ResolvedConfig;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.pipeline.internal.settings.Source;
import dev.longshot.pipeline.internal.settings.Yaml;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.plan.Choices;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Stages;
import dev.longshot.sampling.internal.reliability.Question;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * A configuration for a black box and its inputs, checked.
 *
 * @param output the name of the output's column
 * @param budgeted whether it has an {@code estimator}, and so gets {@code replicates.csv} whatever is chosen
 */
public record DesignConfig(
        long seed,
        InputsConfig variables,
        Optional<BlackBoxConfig.Box> box,
        Outputs outputs,
        String output,
        Optional<FailureConfig> failure,
        Strategy strategy,
        boolean budgeted,
        InputFile file,
        ResolvedConfig resolved) {
    private static final List<String> OWN_KEYS =
            List.of("inputs", "correlation", "correlation_type", "blackbox", "output", "outputs", "design");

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
        Outputs outputs = FailureConfig.outputs(root);
        BlackBoxConfig box = BlackBoxConfig.read(root, outputs);
        String output = root.get("output", InputsConfig.NAME, outputs.several() ? "excess" : "y");
        List<String> columns = box.inputs().names();
        for (Outputs.Limit limit : outputs.limits()) {
            if (columns.contains(limit.name()) || limit.name().equals(output)) {
                throw root.key("outputs")
                        .error("'" + limit.name()
                                + "' is the name of an input or of the joined output; give it another");
            }
        }
        if (columns.contains(output)) {
            throw root.key("output")
                    .error("'" + output + "' is an input's name; give the output another, as in 'output: result'");
        }
        Optional<FailureConfig> failure = FailureConfig.read(root, outputs);
        Strategy strategy = Strategy.read(root, box.inputs().random());
        if (strategy.estimator().isPresent() && (failure.isEmpty() || box.box().isEmpty())) {
            throw root.key("estimator")
                    .error(
                            "this finds an event's probability by running the black box, so it needs both an event and a blackbox");
        }
        return new DesignConfig(
                seed,
                box.inputs(),
                box.box(),
                outputs,
                output,
                failure,
                strategy,
                root.has("estimator"),
                source.file(),
                resolved);
    }

    /** The inputs that vary. */
    public Inputs inputs() {
        return variables.random();
    }

    /** The design's runs, or the usual ones where the configuration asks for none. */
    public Strategy.Layout layout() {
        if (inputs().dimension() > Inputs.MAX) {
            throw file.key()
                    .error("inputs: a surrogate takes at most " + Inputs.MAX + " of them, and there are "
                            + inputs().dimension() + "; only 'run' takes more");
        }
        return strategy.design()
                .orElseGet(() -> new Strategy.Layout(Criterion.Q, Design.usualInitial(inputs()), 0, Design.COMPONENTS));
    }

    public Design design(Workers workers) {
        Strategy.Layout layout = layout();
        Design design = Design.of(inputs())
                .criterion(layout.criterion())
                .initial(layout.initial())
                .components(layout.components())
                .workers(workers);
        return failure.map(event -> event.aim(design)).orElse(design);
    }

    /** What is asked of the output's tail; without an event, nothing. */
    Question question() {
        return failure.map(FailureConfig::question).orElse(new Question(Event.Side.UPPER, List.of(), List.of()));
    }

    boolean failuresCount() {
        return failure.filter(FailureConfig::failuresCount).isPresent();
    }

    public Evaluations.Expected expected() {
        return new Evaluations.Expected(question().side().sign(), failuresCount(), variables::farOut);
    }

    /** The event in words, where there are several outputs. */
    String jointEvent() {
        return outputs.series() ? "any one of the outputs reaches its limit" : "all the outputs reach their limits";
    }

    /** A task for its stages, with an empty plan. */
    public Estimation estimation(Stages stages, Choices choices) {
        return Estimation.of(Optional.empty(), Optional.empty(), seed, stages, choices);
    }

    /** The root of one stage's random streams. */
    public Seed seed(String stage) {
        return Seed.of(seed).child(stage);
    }

    /** What the stages that run the black box depend on. */
    List<Object> fingerprint() {
        return fingerprint(resolved);
    }

    /** The same, whatever some keys hold. */
    List<Object> fingerprintWithout(String... keys) {
        return fingerprint(resolved.without(keys));
    }

    private List<Object> fingerprint(ResolvedConfig keys) {
        return Stream.<Object>concat(
                        Stream.of(keys.yaml(), requiredBox().fingerprint()),
                        variables.files().stream().map(InputFile::sha256))
                .toList();
    }

    public BlackBoxConfig.Box requiredBox() {
        return box.orElseThrow(
                () -> file.key()
                        .error(
                                "blackbox: this is missing, so Longshot cannot make the runs; add one, or use 'suggest' and 'fit' for runs made elsewhere"));
    }
}
