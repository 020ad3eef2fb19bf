package dev.longshot.pipeline.internal.design;

import dev.longshot.models.design.Design;
import dev.longshot.models.design.Limits;
import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.config.InputsConfig;
import dev.longshot.pipeline.internal.external.Outputs;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.internal.reliability.Question;
import java.util.List;
import java.util.Optional;

/**
 * What counts as failure: the {@code event} of a black box, and its {@code outputs}.
 *
 * @param failuresCount whether a run that fails counts as the event
 * @param onlyFailures whether nothing else does, so that a run which ends has the output 0 and the threshold is 1
 */
public record FailureConfig(Question question, boolean failuresCount, boolean onlyFailures) {
    private static final int MAX_THRESHOLDS = 100;
    private static final int MAX_PROBABILITIES = 10;
    private static final int MAX_OUTPUTS = 100;
    private static final Kind<Double> PROBABILITY =
            Kind.NUMBER.where("a probability from 1e-12 to below 1", value -> value >= 1e-12 && value < 1);

    /** The usual name of a single output is y, unless that is an input's. */
    static Outputs outputs(Section root) {
        boolean taken = root.has("inputs")
                && root.aside().sections("inputs", "{name: x1, distribution: normal, mean: 0, sd: 1}").stream()
                        .anyMatch(input -> input.optional("name", Kind.TEXT)
                                .filter("y"::equals)
                                .isPresent());
        String name =
                root.aside().get("output", InputsConfig.NAME, root.has("outputs") ? "excess" : taken ? "output" : "y");
        if (!root.has("outputs")) {
            return new Outputs(
                    name, Optional.empty(), List.of(root.optional("output_error", InputsConfig.NAME)), false);
        }
        if (root.has("output_error")) {
            throw root.key("output_error").error("with several outputs, name each one's column as its 'error'");
        }
        List<Section> sections = root.sections("outputs", "{name: stress, above: 250}");
        List<Limits.Limit> limits = sections.stream().map(FailureConfig::limit).toList();
        if (limits.isEmpty()
                || limits.size() > MAX_OUTPUTS
                || limits.stream().map(Limits.Limit::name).distinct().count() < limits.size()) {
            throw root.key("outputs").error("give from 1 to " + MAX_OUTPUTS + " outputs, each with a name of its own");
        }
        Kind<String> join = Kind.TEXT.where(
                "series, if one output at its limit is the event; parallel, if all must be; or a formula such as 'a or (b and c)'",
                word -> true);
        Section event = root.section("event");
        String formula = limits.size() == 1 ? event.get("join", join, "series") : event.required("join", join);
        Outputs outputs = new Outputs(
                name,
                Optional.of(event.key("join").blame(() -> Limits.of(limits, formula))),
                sections.stream()
                        .map(section -> section.optional("error", InputsConfig.NAME))
                        .toList(),
                event.optional("fit", Kind.oneOf("each", "excess"))
                        .filter("excess"::equals)
                        .isPresent());
        if (outputs.joined() && outputs.erring()) {
            throw event.key("fit").error("the excess has no known error, so fit each output");
        }
        return outputs;
    }

    static Optional<FailureConfig> read(Section root, Outputs outputs) {
        if (!root.has("event") && !outputs.several()) {
            return Optional.empty();
        }
        Section event =
                root.section("event").knowing("tail", "thresholds", "probabilities", "failed_runs", "join", "fit");
        boolean only = !outputs.several()
                && event.names().equals(List.of("failed_runs"))
                && event.aside().required("failed_runs", Kind.TEXT).equals("count");
        Question question = outputs.several() || only
                ? new Question(Event.Side.UPPER, List.of(only ? 1.0 : 0.0), List.of())
                : question(event);
        boolean counted = event.optional("failed_runs", Kind.oneOf("count", "ignore"))
                .filter("count"::equals)
                .isPresent();
        if (outputs.several()) {
            event.pass("join");
            event.pass("fit");
        }
        event.finish(
                outputs.several() ? "where each of the outputs has its own limit" : "without several 'outputs'", false);
        return Optional.of(new FailureConfig(question, counted, only));
    }

    Design aim(Design plain) {
        Design aimed = plain.probabilities(question.side(), question.probabilities());
        Design counting = failuresCount ? aimed.countingFailures() : aimed;
        return question.thresholds().isEmpty()
                ? counting
                : counting.event(new Event(question.side(), question.thresholds()));
    }

    private static Question question(Section event) {
        Event.Side side = Config.side(event);
        List<Double> thresholds = event.has("probabilities") && !event.has("thresholds")
                ? List.of()
                : Config.thresholds(event, MAX_THRESHOLDS).thresholds();
        List<Double> probabilities = event.has("probabilities") ? event.list("probabilities", PROBABILITY) : List.of();
        if (event.has("probabilities") && (probabilities.isEmpty() || probabilities.size() > MAX_PROBABILITIES)) {
            throw event.key("probabilities").error("give from 1 to " + MAX_PROBABILITIES);
        }
        return new Question(side, thresholds, probabilities);
    }

    private static Limits.Limit limit(Section section) {
        String name =
                section.knowing("name", "above", "below", "scale", "error").required("name", InputsConfig.NAME);
        if (section.has("above") == section.has("below")) {
            throw section.key("name").error("give either above or below: the value from which " + name + " fails");
        }
        boolean above = section.has("above");
        double value = section.required(above ? "above" : "below", Kind.NUMBER);
        double scale = section.get("scale", Kind.POSITIVE, value == 0 ? 1 : Math.abs(value));
        return new Limits.Limit(name, above ? Event.Side.UPPER : Event.Side.LOWER, value, scale);
    }
}
