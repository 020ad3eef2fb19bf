package dev.longshot.pipeline.internal.splitting;

import dev.longshot.models.gan.SwarmSettings;
import dev.longshot.models.gan.TrainingSet;
import dev.longshot.models.internal.stages.CloningSettings;
import dev.longshot.pipeline.internal.config.SystemConfig;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.sampling.internal.plan.Budget;
import dev.longshot.sampling.internal.splitting.Cloning;
import java.util.Optional;

/** The {@code estimator.cloning} section. */
final class CloningConfig {
    static final String RESTORED = "restored";
    private static final int USUAL_CHECK_RUNS = 40_000;

    private CloningConfig() {}

    /** The type as it was given, or nothing. A GAN's restored clones count as restored. */
    static String given(Section section) {
        String type = section.optional("type", Kind.TEXT).orElse("");
        return type.equals("gan") && section.optional("mode", Kind.TEXT).equals(Optional.of(RESTORED))
                ? RESTORED
                : type;
    }

    /**
     * Reads the type.
     *
     * @param adaptive whether an empty section gives a deterministic system shaped clones
     */
    static String type(Section section, SystemConfig system, boolean adaptive) {
        section.knowing(
                "type",
                "noise",
                "perturb",
                "keep_observable",
                "check",
                "check_runs",
                "after",
                "search",
                "swarm",
                "calibration",
                "mode");
        return section.get(
                "type",
                Kind.oneOf("random", "shaped", RESTORED, "gan", "none"),
                system.simulator().stochastic() && !section.has("noise")
                        ? "none"
                        : adaptive && section.names().isEmpty() ? "shaped" : "random");
    }

    static CloningSettings read(
            Section section, String type, SystemConfig system, int particles, boolean predictive, boolean checked) {
        boolean stochastic = system.simulator().stochastic();
        requireServed(section, type, system);
        String mode = type.equals("gan")
                ? section.get(
                        "mode",
                        Kind.oneOf("replace", "controlled", RESTORED),
                        predictive
                                        || !system.builtIn()
                                        || system.simulator().stateShape().isPresent()
                                ? "controlled"
                                : "replace")
                : type;
        Kind<Double> sizes = Kind.POSITIVE.where("a share of the spread, above 0 and up to 0.3", size -> size <= 0.3);
        Kind<Double> times =
                Kind.NOT_NEGATIVE.where("a time from 0 to before the horizon", time -> time < system.horizon());
        int usualCalibration = Math.max(100, 100_000 / particles);
        CloningSettings cloning =
                switch (mode) {
                    case "controlled" ->
                        new CloningSettings.Controlled(
                                section.optional("noise", Kind.POSITIVE),
                                swarm(section, 2, 2),
                                section.get("check", Kind.SWITCH, checked));
                    case RESTORED ->
                        new CloningSettings.Restored(
                                section.optional("noise", Kind.POSITIVE),
                                type.equals("gan") ? Optional.of(swarm(section, 2, 1)) : Optional.empty(),
                                section.get("check", Kind.SWITCH, checked),
                                section.get("check_runs", Kind.count(100, 100_000_000), USUAL_CHECK_RUNS),
                                section.key("type"));
                    case "none" -> new CloningSettings.Plain(new Cloning.None());
                    case "shaped" ->
                        new CloningSettings.Plain(
                                new Cloning.Shaped(section.get("noise", sizes, Cloning.Shaped.USUAL)));
                    case "random" ->
                        new CloningSettings.Plain(new Cloning.Noisy(
                                section.optional("noise", Kind.NOT_NEGATIVE),
                                section.get("keep_observable", Kind.SWITCH, !section.has("noise") && !stochastic),
                                !section.has("noise") || section.get("check", Kind.SWITCH, checked)));
                    default ->
                        new CloningSettings.Generated(
                                section.optional("noise", Kind.NOT_NEGATIVE),
                                section.optional("after", times),
                                swarm(section, 6, 3),
                                section.get("calibration", Kind.count(0, Budget.MAX_REPLICATES), usualCalibration),
                                section.key("calibration"));
                };
        section.finish(
                type.equals("gan") && section.has("swarm") && !section.get("search", Kind.SWITCH, true)
                        ? "when the search is off"
                        : "to this cloning of type " + type + (mode.equals(type) ? "" : " and mode " + mode),
                section.overridden("type") || section.overridden("search") || section.overridden("mode"));
        return cloning;
    }

    /** A population's learned kicks. Its own paired test stands in for a splitter's checks. */
    static CloningSettings rehearsed(Section section, SystemConfig system) {
        String type = section.knowing(RehearsalConfig.CLONING_KEYS).required("type", Kind.TEXT);
        requireServed(section, type, system);
        boolean gan = type.equals("gan");
        String mode = gan ? section.get("mode", Kind.oneOf("controlled", RESTORED), "controlled") : type;
        Optional<Double> noise = section.optional("noise", Kind.POSITIVE);
        Optional<SwarmSettings> swarm =
                gan ? Optional.of(swarm(section, 2, mode.equals(RESTORED) ? 1 : 2)) : Optional.empty();
        section.finish("to a population's learned kicks", section.overridden("type") || section.overridden("search"));
        return mode.equals(RESTORED)
                ? new CloningSettings.Restored(noise, swarm, false, USUAL_CHECK_RUNS, section.key("type"))
                : new CloningSettings.Controlled(noise, swarm.orElseThrow(), false);
    }

    private static void requireServed(Section section, String type, SystemConfig system) {
        boolean stochastic = system.simulator().stochastic();
        if (system.opaque() && !type.equals("none")) {
            if (!type.equals("random")
                    || !section.has("noise")
                    || section.optional("keep_observable", Kind.SWITCH).orElse(false)) {
                throw section.key("noise")
                        .error(
                                "Longshot cannot look into restart files, so the simulator perturbs its own clones; give type: random and the noise, "
                                        + "which is passed to 'perturb' as its size");
            }
        }
        if ((type.equals("shaped") || type.equals(RESTORED)) && stochastic) {
            throw section.key("type")
                    .error(
                            "a stochastic system's copies part by themselves, so it needs no clone noise; use type: none");
        }
        if (type.equals("gan")
                && (stochastic
                        || (system.simulator().dimension() > TrainingSet.MAX_DIMENSION
                                && system.simulator().stateShape().isEmpty()))) {
            throw section.key("type")
                    .error(
                            stochastic
                                    ? "a stochastic system's copies part by themselves, so it needs no GAN; use type: none"
                                    : "the GAN takes states of up to " + TrainingSet.MAX_DIMENSION
                                            + " values; use type: random");
        }
    }

    private static SwarmSettings swarm(Section cloning, int size, int iterations) {
        if (!cloning.get("search", Kind.SWITCH, true)) {
            return SwarmSettings.OFF;
        }
        Section section = cloning.section("swarm").knowing("size", "iterations");
        return new SwarmSettings(
                section.get("size", Kind.count(1, 10_000), size),
                section.get("iterations", Kind.count(1, 10_000), iterations));
    }
}
