package dev.longshot.pipeline.internal.design;

import dev.longshot.dynamics.formula.Formula;
import dev.longshot.models.design.BlackBox;
import dev.longshot.models.design.Inputs;
import dev.longshot.pipeline.internal.config.InputsConfig;
import dev.longshot.pipeline.internal.external.CommandBox;
import dev.longshot.pipeline.internal.external.Evaluations;
import dev.longshot.pipeline.internal.external.Outputs;
import dev.longshot.pipeline.internal.external.UmBridge;
import dev.longshot.pipeline.internal.python.PythonBox;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * The {@code blackbox} of a design, with the inputs that it takes.
 *
 * @param box absent where the runs are made elsewhere
 */
public record BlackBoxConfig(InputsConfig inputs, Optional<Box> box) {
    /**
     * A black box that is yet to be made.
     *
     * @param make takes its runs, if it is outside
     * @param outside present if it is a program or a server
     * @param noiseless whether it is known to give one output for one point
     */
    public record Box(
            Function<Optional<Evaluations>, BlackBox> make, Optional<Evaluations.Source> outside, boolean noiseless) {
        /** What decides its outputs, beyond the configuration. */
        String fingerprint() {
            return outside.map(Evaluations.Source::fingerprint).orElse("");
        }

        /** How many runs are chosen together, and made at the same time. */
        int parallel() {
            return outside.map(Evaluations.Source::parallel).orElse(1);
        }
    }

    private static BlackBoxConfig inside(InputsConfig inputs, Supplier<BlackBox> box) {
        return new BlackBoxConfig(inputs, Optional.of(new Box(runs -> box.get(), Optional.empty(), true)));
    }

    static BlackBoxConfig read(Section root, Outputs outputs) {
        if (!root.has("blackbox")) {
            return new BlackBoxConfig(InputsConfig.read(root, Optional.empty()), Optional.empty());
        }
        Section section = root.section("blackbox")
                .knowing(
                        "type",
                        "expression",
                        "modes",
                        "noise_variance",
                        "command",
                        "directory",
                        "files",
                        "timeout",
                        "retries",
                        "parallel",
                        "url",
                        "model",
                        "config",
                        "index",
                        "name",
                        "replay");
        String type = section.required(
                "type", Kind.oneOf("formula", "oscillator", "borehole", "process", "umbridge", "python"));
        if (outputs.several() && List.of("oscillator", "borehole").contains(type)) {
            throw root.key("outputs").error("this black box has one output; use event.thresholds");
        }
        BlackBoxConfig exact =
                switch (type) {
                    case "oscillator" -> oscillator(root, section);
                    case "borehole" -> builtIn(root, Inputs.borehole(), BlackBox::borehole);
                    case "process" -> outside(root, names -> CommandBox.read(section, names, outputs));
                    case "umbridge" -> outside(root, names -> UmBridge.read(section, names.size(), outputs));
                    case "python" -> outside(root, names -> PythonBox.read(section, outputs));
                    default -> formula(root, section, outputs);
                };
        double noise = section.get("noise_variance", Kind.NOT_NEGATIVE, 0.0);
        section.finish("to a black box of type " + type, section.overridden("type"));
        Function<BlackBox, BlackBox> finish = made -> {
            BlackBox ofRandom = (values, seed) -> made.output(exact.inputs().whole(values), seed);
            return noise == 0 ? ofRandom : ofRandom.noisy(noise);
        };
        return new BlackBoxConfig(
                exact.inputs(),
                exact.box()
                        .map(box -> new Box(box.make().andThen(finish), box.outside(), box.noiseless() && noise == 0)));
    }

    private static BlackBoxConfig outside(Section root, Function<List<String>, Evaluations.Source> reader) {
        InputsConfig inputs = InputsConfig.read(root, Optional.empty());
        Evaluations.Source source = reader.apply(inputs.names());
        return new BlackBoxConfig(inputs, Optional.of(new Box(Optional::orElseThrow, Optional.of(source), false)));
    }

    private static BlackBoxConfig formula(Section root, Section section, Outputs outputs) {
        InputsConfig inputs = InputsConfig.read(root, Optional.empty());
        List<String> keys = outputs.several()
                ? outputs.limits().stream().map(Outputs.Limit::name).toList()
                : List.of("expression");
        Section holder =
                outputs.several() ? section.section("expression").knowing(keys.toArray(String[]::new)) : section;
        List<Formula> formulas = new ArrayList<>();
        for (String key : keys) {
            String text = holder.required(key, Kind.TEXT);
            formulas.add(holder.key(key).blame(() -> Formula.parse(text, inputs.names())));
        }
        BlackBox box = (values, seed) -> outputs.join(Vectors.of(formulas, formula -> formula.value(values)));
        return inside(inputs, () -> box);
    }

    private static BlackBoxConfig oscillator(Section root, Section section) {
        int listed = root.has("inputs")
                ? InputsConfig.read(root, Optional.empty()).names().size()
                : 2;
        int modes = section.get("modes", Kind.count(1, Inputs.MAX), listed);
        return builtIn(root, Inputs.standardNormal(modes), () -> BlackBox.oscillator(modes));
    }

    private static BlackBoxConfig builtIn(Section root, Inputs own, Supplier<BlackBox> box) {
        InputsConfig inputs = InputsConfig.read(root, Optional.of(own));
        if (inputs.names().size() != own.dimension()) {
            throw root.key("inputs")
                    .error("this black box takes " + own.dimension() + " inputs, in the order " + own.names() + ", but "
                            + inputs.names().size() + " are listed; leave 'inputs' out to use its own");
        }
        return inside(inputs, box);
    }
}
