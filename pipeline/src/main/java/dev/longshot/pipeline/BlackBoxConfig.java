package dev.longshot.pipeline;

import dev.longshot.dynamics.formula.Formula;
import dev.longshot.models.design.BlackBox;
import dev.longshot.models.design.Inputs;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * The {@code blackbox} of a design, with the inputs that it takes.
 *
 * @param box absent where the runs are made elsewhere; building one may take a moment
 */
record BlackBoxConfig(Inputs inputs, Optional<Supplier<BlackBox>> box) {
    static BlackBoxConfig read(Section root) {
        if (!root.has("blackbox")) {
            return new BlackBoxConfig(InputsConfig.read(root, Optional.empty()), Optional.empty());
        }
        Section section = root.section("blackbox").knowing("type", "expression", "modes", "noise_variance");
        String type = section.required("type", Kind.oneOf("formula", "oscillator", "borehole"));
        BlackBoxConfig exact =
                switch (type) {
                    case "oscillator" -> oscillator(root, section);
                    case "borehole" -> builtIn(root, Inputs.borehole(), BlackBox::borehole);
                    default -> formula(root, section);
                };
        double noise = section.get("noise_variance", Kind.NOT_NEGATIVE, 0.0);
        section.finish("to a black box of type " + type, section.overridden("type"));
        return noise == 0
                ? exact
                : new BlackBoxConfig(
                        exact.inputs(), exact.box().map(box -> () -> box.get().noisy(noise)));
    }

    private static BlackBoxConfig formula(Section root, Section section) {
        Inputs inputs = InputsConfig.read(root, Optional.empty());
        String text = section.required("expression", Kind.TEXT);
        Formula formula = section.key("expression").blame(() -> Formula.parse(text, inputs.names()));
        return new BlackBoxConfig(inputs, Optional.of(() -> (values, seed) -> formula.value(values)));
    }

    private static BlackBoxConfig oscillator(Section root, Section section) {
        int listed =
                root.has("inputs") ? InputsConfig.read(root, Optional.empty()).dimension() : 2;
        int modes = section.get("modes", Kind.count(1, Inputs.MAX), listed);
        return builtIn(root, Inputs.standardNormal(modes), () -> BlackBox.oscillator(modes));
    }

    private static BlackBoxConfig builtIn(Section root, Inputs own, Supplier<BlackBox> box) {
        Inputs inputs = InputsConfig.read(root, Optional.of(own));
        if (inputs.dimension() != own.dimension()) {
            throw root.key("inputs")
                    .error("this black box takes " + own.dimension() + " inputs, in the order " + own.names() + ", but "
                            + inputs.dimension() + " are listed; leave 'inputs' out to use its own");
        }
        return new BlackBoxConfig(inputs, Optional.of(box));
    }
}
