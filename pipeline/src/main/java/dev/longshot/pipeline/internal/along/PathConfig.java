package dev.longshot.pipeline.internal.along;

import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.config.SystemConfig;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.pipeline.internal.splitting.WeightsConfig;
import dev.longshot.sampling.internal.along.AmsCandidate;
import dev.longshot.sampling.internal.along.Coordinate;
import dev.longshot.sampling.internal.along.PathEvent;
import dev.longshot.sampling.internal.along.PathOptions;
import dev.longshot.sampling.internal.plan.Effort;
import dev.longshot.sampling.internal.plan.Memory;
import dev.longshot.sampling.internal.splitting.SplittingPlan;
import java.util.Optional;

/** Reads what a configuration says of a splitter for an event along the path. */
public final class PathConfig {
    private PathConfig() {}

    public static PathOptions read(Config config, Section section, String type, Effort effort) {
        if (!type.equals(AmsCandidate.TYPE) && !type.equals(SplittingPlan.TYPE)) {
            return PathOptions.CHOSEN;
        }
        SystemConfig system = config.system();
        Memory.requirePopulation(
                section.key("particles"),
                effort.particles().orElse(1),
                system.simulator().dimension());
        Optional<Double> noise = section.has("cloning") ? noise(section.section("cloning")) : Optional.empty();
        Weights weights = section.has("weights")
                ? weights(
                        system,
                        section.section("weights"),
                        config.path()
                                .filter(event -> event.kind() == PathEvent.Kind.MEAN)
                                .isPresent())
                : Weights.CHOSEN;
        Optional<Integer> selections = type.equals(SplittingPlan.TYPE)
                        && config.path().filter(PathEvent::endless).isEmpty()
                ? section.optional(
                        "selections", Kind.count(1, system.simulator().steps()))
                : Optional.empty();
        return new PathOptions(
                weights.own,
                weights.wanted,
                weights.tilt,
                selections,
                noise.map(size -> new PathOptions.Noise(size, true)),
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                Optional.empty());
    }

    private record Weights(Optional<Coordinate> own, Optional<String> wanted, Optional<Double> tilt) {
        static final Weights CHOSEN = new Weights(Optional.empty(), Optional.empty(), Optional.empty());

        static Weights of(Coordinate own) {
            return new Weights(Optional.of(own), Optional.of(own.name()), Optional.empty());
        }
    }

    private static Weights weights(SystemConfig system, Section section, boolean mean) {
        String type = mean
                ? section.get(
                        "type",
                        Kind.oneOf("fixed").where("fixed, as a mean is cloned by its running sum", any -> true),
                        "fixed")
                : section.get(
                        "type",
                        Kind.oneOf("observable", "committor", "formula", "own"),
                        section.has("expression") ? "formula" : "committor");
        Weights weights =
                switch (type) {
                    case "fixed" ->
                        new Weights(
                                Optional.empty(), Optional.empty(), Optional.of(section.required("c", Kind.NUMBER)));
                    case "formula" -> Weights.of(Coordinate.of(WeightsConfig.formula(section, system)));
                    case "own" -> Weights.of(Coordinate.of(WeightsConfig.guide(section, system), section.key("type")));
                    default ->
                        new Weights(
                                Optional.empty(),
                                Optional.of(type.equals("observable") ? Coordinate.OBSERVABLE : Coordinate.LEARNED),
                                Optional.empty());
                };
        section.finish("to weights of type " + type + " for an event along the path", section.overridden("type"));
        return weights;
    }

    private static Optional<Double> noise(Section section) {
        String type = section.get(
                "type",
                Kind.oneOf("none", "random", "shaped", "restored", "gan"),
                section.has("noise") ? "random" : "shaped");
        if (type.equals("restored") || type.equals("gan")) {
            throw section.key("type")
                    .error(
                            "learned clones keep the law of a state at one time, and not that of a whole path, which this event or method depends on; leave estimator.cloning out, or use random");
        }
        Optional<Double> noise = type.equals("random")
                ? Optional.of(section.required("noise", Kind.NOT_NEGATIVE))
                : type.equals("none") ? Optional.of(0.0) : Optional.empty();
        section.finish("to cloning of type " + type + " for an event along the path", section.overridden("type"));
        return noise;
    }
}
