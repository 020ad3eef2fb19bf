package dev.longshot.pipeline.internal.along;

import dev.longshot.pipeline.internal.config.BudgetConfig;
import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.pipeline.internal.splitting.RehearsalConfig;
import dev.longshot.sampling.internal.along.Control;
import dev.longshot.sampling.internal.along.PathOptions;
import dev.longshot.sampling.internal.methods.Candidates;
import dev.longshot.sampling.internal.particles.PopulationCandidate;
import dev.longshot.sampling.internal.plan.Budget;
import dev.longshot.sampling.internal.plan.Effort;
import dev.longshot.sampling.internal.plan.Segmented;
import java.util.Optional;

/** Reads the keys of {@code estimator.type: population}. */
public record PopulationConfig(Effort effort, PathOptions options, Optional<RehearsalConfig> rehearsal) {
    private static final int FEWEST_PLAIN_RUNS = 8;

    /** With a tilt, selections and clones that are given, and neither checks nor an emulator, it needs no pilot. */
    public static PopulationConfig read(Config config, Section section, Optional<Control> control) {
        Optional<Integer> particles = section.optional(
                "particles", Kind.count(Candidates.fewestParticles(PopulationCandidate.TYPE), 100_000_000));
        long budget = particles.isPresent()
                ? section.optional("budget", BudgetConfig.ANY_SIZE).orElse(0L)
                : section.get("budget", BudgetConfig.ANY_SIZE, Budget.USUAL);
        Optional<Integer> selections = section.optional("selections", Kind.count(1, 1_000_000));
        Optional<Double> tilt = section.optional("tilt", Kind.POSITIVE);
        Optional<RehearsalConfig> rehearsal = RehearsalConfig.read(config, section);
        Optional<PathOptions.Noise> noise = RehearsalConfig.kicks(section)
                ? section.section("cloning")
                        .optional("noise", Kind.POSITIVE)
                        .map(size -> new PathOptions.Noise(size, true))
                : section.has("cloning") ? noise(config, section.section("cloning")) : Optional.empty();
        boolean complete = tilt.isPresent()
                && (selections.isPresent() || config.system().simulator() instanceof Segmented)
                && (noise.isPresent() || config.system().simulator().stochastic());
        Optional<Integer> pilot = control.isPresent()
                ? Optional.empty()
                : section.optional(
                        "pilot",
                        Kind.count(0, 10_000)
                                .where(
                                        "0, or from " + FEWEST_PLAIN_RUNS + " to 10,000 runs",
                                        runs -> runs == 0 || runs >= FEWEST_PLAIN_RUNS));
        boolean emulated = config.emulator().isPresent();
        if (pilot.equals(Optional.of(0)) && emulated) {
            throw section.key("pilot")
                    .error("an emulator is judged on the pilot's runs; leave this key or the emulator out");
        }
        if (pilot.equals(Optional.of(0)) && !complete) {
            throw section.key("pilot")
                    .error(
                            "without a pilot nothing can be chosen; give tilt and selections, and for a deterministic system the size of the clones");
        }
        boolean bare = pilot.isEmpty() && control.isEmpty() && !emulated && complete && !BudgetConfig.checked(section);
        return new PopulationConfig(
                new Effort(particles, Optional.empty(), budget, section.key(budget == 0 ? "particles" : "budget")),
                new PathOptions(
                        Optional.empty(),
                        Optional.empty(),
                        tilt,
                        selections,
                        noise,
                        bare ? Optional.of(0) : pilot,
                        control,
                        Optional.empty(),
                        rehearsal.map(RehearsalConfig::parts)),
                rehearsal);
    }

    private static Optional<PathOptions.Noise> noise(Config config, Section section) {
        section.knowing(RehearsalConfig.CLONING_KEYS);
        String type = section.get(
                "type",
                Kind.oneOf("none", "random", "shaped", "restored", "gan"),
                section.has("noise") ? "random" : "shaped");
        if (type.equals("shaped") && section.has("size") && config.system().opaque()) {
            throw section.key("size")
                    .error("a program perturbs its own restart files; give the size that it is to use as 'noise'");
        }
        Optional<PathOptions.Noise> noise =
                switch (type) {
                    case "random" ->
                        Optional.of(new PathOptions.Noise(
                                section.required("noise", Kind.NOT_NEGATIVE),
                                !config.system().opaque()));
                    case "shaped" ->
                        section.optional(
                                        "size",
                                        Kind.POSITIVE.where("a share of the spread, up to 1", size -> size <= 1))
                                .map(size -> new PathOptions.Noise(size, false));
                    default -> Optional.of(new PathOptions.Noise(0, false));
                };
        section.finish("to cloning of type " + type, section.overridden("type"));
        return noise;
    }
}
