package dev.longshot.pipeline;

import dev.longshot.models.gan.SwarmSettings;
import dev.longshot.models.gan.TrainingSet;
import java.util.Optional;

/** The {@code estimator.cloning} section. */
sealed interface CloningConfig {
    record None() implements CloningConfig {}

    record Noisy(Optional<Double> noise, boolean keepObservable, boolean check) implements CloningConfig {}

    /** With {@code calibration} at 0 replicates, clones have their parent's observable, as in the paper. */
    record Generated(Optional<Double> noise, Optional<Double> after, SwarmSettings swarm, int calibration, Key key)
            implements CloningConfig {}

    /** Whether noise is needed, and its size was left out. */
    default boolean choosesNoise() {
        return (this instanceof Noisy noisy && noisy.noise().isEmpty())
                || (this instanceof Generated generated && generated.noise().isEmpty());
    }

    static String type(Section section, SystemConfig system) {
        section.knowing(
                "type", "noise", "perturb", "keep_observable", "check", "after", "search", "swarm", "calibration");
        return section.get(
                "type",
                Kind.oneOf("random", "gan", "none"),
                system.simulator().stochastic() && !section.has("noise") ? "none" : "random");
    }

    static CloningConfig read(Section section, SystemConfig system, int particles) {
        String type = type(section, system);
        boolean stochastic = system.simulator().stochastic();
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
                    case "random" ->
                        new Noisy(
                                section.optional("noise", Kind.NOT_NEGATIVE),
                                section.get("keep_observable", Kind.SWITCH, !section.has("noise") && !stochastic),
                                !section.has("noise") || section.get("check", Kind.SWITCH, true));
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
                                        Kind.count(0, Size.MAX_REPLICATES),
                                        Math.max(100, 100_000 / particles)),
                                section.key("calibration"));
                };
        section.finish(
                cloning instanceof Generated && section.has("swarm")
                        ? "when the search is off"
                        : "to this cloning of type " + type,
                section.overridden("type") || section.overridden("search"));
        return cloning;
    }

    private static SwarmSettings swarm(Section section) {
        section.knowing("size", "iterations");
        return new SwarmSettings(
                section.get("size", Kind.count(1, 10_000), 6), section.get("iterations", Kind.count(1, 10_000), 3));
    }
}
