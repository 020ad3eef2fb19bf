package dev.longshot.pipeline.internal.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.design.BlackBox;
import dev.longshot.models.design.Criterion;
import dev.longshot.models.design.Design;
import dev.longshot.models.design.Inputs;
import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.config.InputsConfig;
import dev.longshot.pipeline.internal.external.Evaluations;
import dev.longshot.pipeline.internal.external.Outputs;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.ResolvedConfig;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.pipeline.internal.settings.Source;
import dev.longshot.pipeline.internal.settings.Yaml;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Choices;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Stages;
import dev.longshot.sampling.internal.reliability.Question;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * A configuration for a black box and its inputs, checked.
 *
 * @param scattered whether the runs' scatter is part of the outcome
 * @param candidates the only points that may be run; none if any may
 * @param budgeted whether it has an {@code estimator}, and so gets {@code replicates.csv} whatever is chosen
 */
public record DesignConfig(
        long seed,
        InputsConfig variables,
        Optional<BlackBoxConfig.Box> box,
        Outputs outputs,
        boolean scattered,
        Optional<FailureConfig> failure,
        Strategy strategy,
        double[][] candidates,
        boolean budgeted,
        InputFile file,
        ResolvedConfig resolved) {
    private static final List<String> OWN_KEYS = List.of(
            "inputs",
            "correlation",
            "correlation_type",
            "constraints",
            "fidelity",
            "blackbox",
            "output",
            "outputs",
            "output_error",
            "scatter",
            "design");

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
        root.get("output", InputsConfig.NAME, outputs.name());
        requireApart(root, box.inputs().names(), outputs);
        boolean scattered = root.optional("scatter", Kind.oneOf("error", "outcome"))
                .filter("outcome"::equals)
                .isPresent();
        Optional<FailureConfig> failure = FailureConfig.read(root, outputs);
        Strategy strategy = Strategy.read(root, box.inputs().random());
        if (strategy.estimator().isPresent() && (failure.isEmpty() || box.box().isEmpty())) {
            throw root.key("estimator")
                    .error(
                            "this finds an event's probability by running the black box, so it needs both an event and a blackbox");
        }
        Optional<InputFile> listed = strategy.design().flatMap(Strategy.Layout::candidates);
        if (strategy.estimator().isPresent() && (listed.isPresent() || outputs.erring())) {
            throw root.key("estimator")
                    .error(
                            listed.isPresent()
                                    ? "its runs are drawn at random, and so would not be among design.candidates; leave one of the two out"
                                    : "it takes each run at its word, and so would count the known errors as part of the outcome; leave it out, or give no errors");
        }
        if (strategy.design().flatMap(Strategy.Layout::precision).isPresent()
                && failure.filter(event -> !event.question().thresholds().isEmpty())
                        .isEmpty()) {
            throw root.find("design.precision")
                    .error("this is the precision of a probability, so give event.thresholds");
        }
        double[][] candidates = listed.map(table -> DesignTable.candidates(box.inputs(), table, notes))
                .orElse(new double[0][]);
        return new DesignConfig(
                seed,
                box.inputs(),
                box.box(),
                outputs,
                scattered,
                failure,
                strategy,
                candidates,
                root.has("estimator"),
                source.file(),
                resolved);
    }

    private static void requireApart(Section root, List<String> inputs, Outputs outputs) {
        if (inputs.contains(outputs.name())) {
            throw root.key("output")
                    .error("'" + outputs.name()
                            + "' is an input's name; give the output another, as in 'output: result'");
        }
        Set<String> taken = new HashSet<>(inputs);
        taken.add(outputs.name());
        for (String name : outputs.columns().subList(outputs.several() ? 0 : 1, outputs.count())) {
            if (!taken.add(name)) {
                throw root.key(outputs.several() ? "outputs" : "output_error")
                        .error(
                                "'" + name
                                        + "' is the name of an input or of the joined output, or is used twice; give it another");
            }
        }
    }

    /** The name of the output's column. */
    public String output() {
        return outputs.name();
    }

    /** The same, for runs whose table tells more of them. */
    DesignConfig with(InputsConfig otherInputs, Outputs otherOutputs) {
        return new DesignConfig(
                seed,
                otherInputs,
                box,
                otherOutputs,
                scattered,
                failure,
                strategy,
                candidates,
                budgeted,
                file,
                resolved);
    }

    /** The black box, whose runs outside Longshot are these. */
    public BlackBox blackBox(Optional<Evaluations> evaluations) {
        BlackBoxConfig.Experiment experiment = requiredBox().make().apply(evaluations);
        double[] failed = outputs.kept(Vectors.tabulate(outputs.count(), k -> Double.NaN));
        return BlackBox.of(
                (point, stream) -> {
                    double[] values = experiment.outputs(point, stream);
                    return values.length == 0 ? failed : judged(values);
                },
                outputs::output);
    }

    /** What is kept of a run, where only its failing may count. */
    double[] judged(double[] kept) {
        return onlyFailures() && Double.isFinite(kept[0]) ? new double[kept.length] : kept;
    }

    boolean onlyFailures() {
        return failure.filter(FailureConfig::onlyFailures).isPresent();
    }

    /** The tables that the configuration names. */
    List<InputFile> tables() {
        return Stream.concat(
                        variables.files().stream(), strategy.design().flatMap(Strategy.Layout::candidates).stream())
                .toList();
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
        design = outputs.separate().isPresent()
                ? design.limits(outputs.separate().get())
                : design;
        design = variables.fidelity().isPresent()
                ? design.fidelities(variables.fidelity().get().costs())
                : design;
        design = scattered ? design.scattered() : design;
        design = candidates.length > 0 ? design.candidates(candidates) : design;
        return failure.isPresent() ? failure.get().aim(design) : design;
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
        String formula = outputs.limits().orElseThrow().formula();
        return switch (formula) {
            case "series" -> "any one of the outputs reaches its limit";
            case "parallel" -> "all the outputs reach their limits";
            default -> "the outputs reach their limits as in '" + formula + "'";
        };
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
        return fingerprint(resolved.unhashed("event.fit"));
    }

    /** The same, whatever some keys hold. */
    List<Object> fingerprintWithout(String... keys) {
        return fingerprint(resolved.without(keys).unhashed("event.fit"));
    }

    /** What a design's own runs depend on, whatever some keys hold. Where each output is kept, they serve any limits. */
    List<Object> designFingerprint(String... keys) {
        return outputs.separate().isEmpty()
                ? keys.length == 0 ? fingerprint() : fingerprintWithout(keys)
                : List.of(fingerprintWithout(ArrayUtils.addAll(keys, "outputs", "event.join")), outputs.columns());
    }

    private List<Object> fingerprint(ResolvedConfig keys) {
        return Stream.<Object>concat(
                        Stream.of(keys.yaml(), requiredBox().fingerprint()),
                        tables().stream().map(InputFile::sha256))
                .toList();
    }

    public BlackBoxConfig.Box requiredBox() {
        return box.orElseThrow(
                () -> file.key()
                        .error(
                                "blackbox: this is missing, so Longshot cannot make the runs; add one, or use 'suggest' and 'fit' for runs made elsewhere"));
    }
}
