package dev.longshot.pipeline;

import java.util.Optional;

/** The {@code estimator} section. What is absent is chosen from the pilot. */
sealed interface EstimatorConfig {
    int MAX_PARTICLES = 1_000_000_000;
    int MAX_REPLICATES = 1_000_000;

    int particles();

    int replicates();

    record Direct(int particles, int replicates) implements EstimatorConfig {}

    /** With {@code compare}, Monte Carlo is run at the same cost, as a check. */
    record Split(
            int particles,
            int replicates,
            Optional<Integer> selections,
            WeightsConfig weights,
            CloningConfig cloning,
            int pilot,
            boolean compare)
            implements EstimatorConfig {}

    default long trajectories() {
        return (long) particles() * replicates();
    }

    static EstimatorConfig read(Section root, SystemConfig system) {
        Section section = root.section("estimator")
                .knowing("type", "particles", "replicates", "selections", "weights", "cloning", "pilot", "compare");
        String type = section.get("type", Kind.oneOf("splitting", "monte-carlo"), "splitting");
        EstimatorConfig estimator = type.equals("splitting")
                ? splitting(section, system)
                : new Direct(
                        section.get("particles", Kind.count(1, MAX_PARTICLES), 1_000),
                        section.get("replicates", Kind.count(1, MAX_REPLICATES), 100));
        section.finish("to an estimator of type " + type, section.overridden("type"));
        return estimator;
    }

    private static Split splitting(Section section, SystemConfig system) {
        int particles = section.get("particles", Kind.count(2, MAX_PARTICLES), 200);
        Memory.require(
                section.key("particles"),
                (double) particles * (system.simulator().dimension() + 12));
        int replicates = section.get("replicates", Kind.count(2, MAX_REPLICATES), 100);
        Optional<Integer> selections =
                section.optional("selections", Kind.count(0, system.simulator().steps() - 1));
        WeightsConfig weights = WeightsConfig.read(section.section("weights"));
        CloningConfig cloning = CloningConfig.read(section.section("cloning"), system, particles);
        int pilot = section.get(
                "pilot", Kind.count(100, 1_000_000), cloning instanceof CloningConfig.Generated ? 20_000 : 2_000);
        Memory.require(
                section.key("pilot"),
                3.0 * pilot * Math.min(200, system.simulator().steps()));
        boolean compare = section.get("compare", Kind.SWITCH, cloning instanceof CloningConfig.Generated);
        return new Split(particles, replicates, selections, weights, cloning, pilot, compare);
    }
}
