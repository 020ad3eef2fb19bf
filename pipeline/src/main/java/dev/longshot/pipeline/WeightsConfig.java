package dev.longshot.pipeline;

import java.util.Optional;

/** The {@code estimator.weights} section. */
sealed interface WeightsConfig {
    record Fixed(double c) implements WeightsConfig {}

    record RarePath(Optional<Double> target, Key key) implements WeightsConfig {}

    static WeightsConfig read(Section section) {
        section.knowing("type", "c", "target");
        String type = section.get("type", Kind.oneOf("rare-path", "fixed"), section.has("c") ? "fixed" : "rare-path");
        WeightsConfig weights = type.equals("fixed")
                ? new Fixed(section.required("c", Kind.NUMBER))
                : new RarePath(section.optional("target", Kind.NUMBER), section.key("target"));
        section.finish("to weights of type " + type, section.overridden("type"));
        return weights;
    }
}
