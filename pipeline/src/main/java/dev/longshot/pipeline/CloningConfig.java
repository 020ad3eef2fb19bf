package dev.longshot.pipeline;

import dev.longshot.models.gan.SwarmSettings;
import dev.longshot.models.gan.TrainingSet;
import java.util.Optional;

/** The {@code estimator.cloning} section. */
sealed interface CloningConfig {
    record None() implements CloningConfig {}

    record Noisy(Optional<Double> noise) implements CloningConfig {}

    /** With {@code calibration} at 0 replicates, clones have their parent's observable, as in the paper. */
    record Generated(Optional<Double> noise, Optional<Double> after, SwarmSettings swarm, int calibration, Key key)
            implements CloningConfig {}

    /** Whether noise is needed, and its size was left out. */
    default boolean choosesNoise() {
        return (this instanceof Noisy noisy && noisy.noise().isEmpty())
                || (this instanceof Generated generated && generated.noise().isEmpty());
    }

    static CloningConfig read(Section section, SystemConfig system, int particles) {
        section.knowing("type", "noise", "after", "search", "swarm", "calibration");
        boolean stochastic = system.simulator().stochastic();
        String type = section.get(
                "type", Kind.oneOf("random", "gan", "none"), stochastic && !section.has("noise") ? "none" : "random");
        if (type.equals("gan") && (stochastic || system.simulator().dimension() > TrainingSet.MAX_DIMENSION)) {
            throw section.key("type")
                    .error(
                            stochastic
                                    ? "a stochastic system's copies part by themselves, so it needs no GAN; use type: none"
                                    : "the GAN takes states of up to " + TrainingSet.MAX_DIMENSION
                                            + " values; use type: random");
        }
        CloningConfig cloning =
                switch (type) {
                    case "none" -> new None();
                    case "random" -> new Noisy(section.optional("noise", Kind.NOT_NEGATIVE));
                    default ->
                        new Generated(
                                section.optional("noise", Kind.NOT_NEGATIVE),
                                section.optional(
                                        "after",
                                        Kind.NOT_NEGATIVE.where(
                                                "a time from 0 to before the horizon",
                                                time -> time < system.horizon())),
                                section.get("search", Kind.SWITCH, true)
                                        ? swarm(section.section("swarm"))
                                        : SwarmSettings.OFF,
                                section.get(
                                        "calibration",
                                        Kind.count(0, EstimatorConfig.MAX_REPLICATES),
                                        Math.max(100, 100_000 / particles)),
                                section.key("calibration"));
                };
        section.finish(
                cloning instanceof Generated ? "when the search is off" : "to cloning of type " + type,
                section.overridden("type") || section.overridden("search"));
        return cloning;
    }

    private static SwarmSettings swarm(Section section) {
        section.knowing("size", "iterations");
        return new SwarmSettings(
                section.get("size", Kind.count(1, 10_000), 6), section.get("iterations", Kind.count(1, 10_000), 3));
    }
}
