package dev.longshot.pipeline;

import dev.longshot.dynamics.AdditiveNoise;
import java.util.List;
import java.util.Optional;

/**
 * An {@code estimator} of type {@code instanton} or {@code hmc}.
 *
 * @param hybrid whether Hybrid Monte Carlo gives the answer
 * @param range the centres of the density's first and last bins, or none to have them chosen
 * @param direct the runs of the comparison by direct simulation
 * @param hmc the cost in runs of the comparison by Hybrid Monte Carlo
 */
record DensityConfig(
        boolean hybrid,
        Size size,
        List<Double> range,
        Optional<Double> bin,
        long direct,
        long hmc,
        boolean refine,
        Key key)
        implements EstimatorConfig {
    private static final long BUDGET = 500_000;
    private static final Kind<Long> RUNS =
            Kind.WHOLE.where("a number of runs from 0 to 1e10", runs -> runs >= 0 && runs <= 10_000_000_000L);

    static DensityConfig read(Section section, SystemConfig system, boolean hybrid) {
        if (!(system.simulator() instanceof AdditiveNoise driven)) {
            throw section.key("type")
                    .error("this needs additive noise and its adjoint, which " + system.equations()
                            + " does not have; the estimators for it are splitting and monte-carlo");
        }
        Size size = Size.read(section, 1, BUDGET, true);
        List<Double> range = section.has("range") ? section.list("range", Kind.NUMBER) : List.of();
        if (section.has("range") && (range.size() != 2 || range.get(0) >= range.get(1))) {
            throw section.key("range").error("give the lowest and the highest value of the density, as in [-46, 5]");
        }
        Memory.require(section.key("type"), 20.0 * Runtime.getRuntime().availableProcessors() * driven.noiseLength());
        return new DensityConfig(
                hybrid,
                size,
                range,
                section.optional("bin", Kind.POSITIVE),
                section.get("direct", RUNS, size.replicates().isPresent() ? 10_000 : size.budget() / 20),
                hybrid ? 0 : section.get("hmc", RUNS, 0L),
                section.get("refine", Kind.SWITCH, true),
                section.key(section.has("bin") ? "bin" : "range"));
    }
}
