package dev.longshot.pipeline.internal.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.formula.Formula;
import dev.longshot.models.design.BlackBox;
import dev.longshot.models.design.Inputs;
import dev.longshot.pipeline.internal.config.InputsConfig;
import dev.longshot.pipeline.internal.external.CommandBox;
import dev.longshot.pipeline.internal.external.Evaluations;
import dev.longshot.pipeline.internal.external.Outputs;
import dev.longshot.pipeline.internal.external.UmBridge;
import dev.longshot.pipeline.internal.python.PythonBox;
import dev.longshot.pipeline.internal.report.Columns;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * The {@code blackbox} of a design, with the inputs that it takes.
 *
 * @param box absent where the runs are made elsewhere
 */
public record BlackBoxConfig(InputsConfig inputs, Optional<Box> box) {
    /** From a point to what {@link Outputs#kept} keeps of its run; or to nothing, if that failed. */
    public interface Experiment {
        double[] outputs(double[] point, Seed seed);
    }

    /**
     * A black box that is yet to be made.
     *
     * @param make takes its runs, if it is outside
     * @param outside present if it is a program or a server
     * @param noiseless whether it is known to give one output for one point
     */
    public record Box(
            Function<Optional<Evaluations>, Experiment> make, Optional<Evaluations.Source> outside, boolean noiseless) {
        /** What decides its outputs, beyond the configuration. */
        String fingerprint() {
            return outside.map(Evaluations.Source::fingerprint).orElse("");
        }

        /** How many runs are chosen together, and made at the same time. */
        int parallel() {
            return outside.map(Evaluations.Source::parallel).orElse(1);
        }
    }

    private static BlackBoxConfig inside(InputsConfig inputs, Supplier<Experiment> box) {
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
        for (String key : List.of("outputs", "output_error", "fidelity")) {
            if (root.has(key) && List.of("oscillator", "borehole").contains(type)) {
                throw root.key(key)
                        .error(
                                "this black box has one output, with no error and one fidelity; use event.thresholds alone");
            }
        }
        BlackBoxConfig exact =
                switch (type) {
                    case "oscillator" -> oscillator(root, section);
                    case "borehole" -> builtIn(root, Inputs.borehole(), BlackBox::borehole);
                    case "process" -> outside(root, columns -> CommandBox.read(section, columns, outputs));
                    case "umbridge" ->
                        outside(
                                root,
                                columns ->
                                        UmBridge.read(section, columns.names().size(), outputs));
                    case "python" -> outside(root, columns -> PythonBox.read(section, columns, outputs));
                    default -> formula(root, section, outputs);
                };
        double noise = section.get("noise_variance", Kind.NOT_NEGATIVE, 0.0);
        section.finish("to a black box of type " + type, section.overridden("type"));
        int noisy = noise == 0 ? 0 : outputs.joined() ? 1 : outputs.names().size();
        Function<Experiment, Experiment> finish = made -> (point, seed) -> {
            double[] values = made.outputs(exact.inputs().whole(point), seed);
            return Vectors.tabulate(values.length, k -> {
                BlackBox one = (inputs, stream) -> values[k];
                return k < noisy ? one.noisy(noise).output(point, k == 0 ? seed : seed.child(k)) : values[k];
            });
        };
        return new BlackBoxConfig(
                exact.inputs(),
                exact.box()
                        .map(box -> new Box(box.make().andThen(finish), box.outside(), box.noiseless() && noise == 0)));
    }

    private static BlackBoxConfig outside(Section root, Function<Columns, Evaluations.Source> reader) {
        InputsConfig inputs = InputsConfig.read(root, Optional.empty());
        Evaluations.Source source = reader.apply(inputs.columns());
        return new BlackBoxConfig(
                inputs, Optional.of(new Box(runs -> runs.orElseThrow()::outputs, Optional.of(source), false)));
    }

    private static BlackBoxConfig formula(Section root, Section section, Outputs outputs) {
        InputsConfig inputs = InputsConfig.read(root, Optional.empty());
        boolean named = outputs.several() || outputs.erring();
        List<String> keys = named ? outputs.columns() : List.of("expression");
        Section holder = named ? section.section("expression").knowing(keys) : section;
        List<Formula> formulas = new ArrayList<>();
        for (String key : keys) {
            String text = holder.required(key, Kind.TEXT);
            formulas.add(holder.key(key)
                    .blame(() -> Formula.parse(
                            text, inputs.names(), Map.of(), inputs.columns().categories())));
        }
        Experiment box = (values, seed) -> outputs.kept(Vectors.of(formulas, formula -> formula.value(values)));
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
        return inside(inputs, () -> box.get()::outputs);
    }
}
