package dev.longshot.pipeline.internal.density;

import dev.longshot.dynamics.AdditiveNoise;
import dev.longshot.pipeline.internal.config.BudgetConfig;
import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.config.SystemConfig;
import dev.longshot.pipeline.internal.estimate.Method;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.sampling.internal.density.Densities;
import dev.longshot.sampling.internal.density.DensityPlan;
import dev.longshot.sampling.internal.density.DensitySettings;
import dev.longshot.sampling.internal.plan.Budget;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Memory;
import java.lang.reflect.Type;
import java.util.List;
import java.util.function.Supplier;

/** {@code estimator.type: instanton} and {@code hmc}. */
public record DensityMethod(Config config, DensitySettings settings) implements Method {
    public static final Type INSTANTON = new Type(
            DensityPlan.INSTANTON,
            List.of("range", "bin", "direct", "hmc", "refine", BudgetConfig.DEFAULTS),
            (config, section) -> new DensityMethod(config, read(section, config.system(), false)));
    public static final Type HYBRID = new Type(
            DensityPlan.HYBRID,
            List.of("range", "bin", "direct", "refine", BudgetConfig.DEFAULTS),
            (config, section) -> new DensityMethod(config, read(section, config.system(), true)));

    private static final long BUDGET = 500_000;
    private static final Kind<Long> RUNS =
            Kind.WHOLE.where("a number of runs from 0 to 1e10", runs -> runs >= 0 && runs <= 10_000_000_000L);

    private static DensitySettings read(Section section, SystemConfig system, boolean hybrid) {
        AdditiveNoise driven = (AdditiveNoise) system.simulator();
        Budget budget = BudgetConfig.read(section, 1, BUDGET, true);
        List<Double> range = section.has("range") ? section.list("range", Kind.NUMBER) : List.of();
        if (section.has("range") && (range.size() != 2 || range.get(0) >= range.get(1))) {
            throw section.key("range").error("give the lowest and the highest value of the density, as in [-46, 5]");
        }
        Memory.require(section.key("type"), 20.0 * Runtime.getRuntime().availableProcessors() * driven.noiseLength());
        return new DensitySettings(
                hybrid,
                budget,
                range,
                section.optional("bin", Kind.POSITIVE),
                section.get("direct", RUNS, DensitySettings.usualDirect(budget)),
                hybrid ? 0 : section.get("hmc", RUNS, 0L),
                section.get("refine", Kind.SWITCH, true),
                !BudgetConfig.original(section)
                        ? DensitySettings.Routes.SEARCHED
                        : system.builtIn() ? DensitySettings.Routes.NONE : DensitySettings.Routes.DOUBTED,
                section.key(section.has("bin") ? "bin" : "range"));
    }

    @Override
    public Results plan(Estimation job) {
        Supplier<Densities> densities = DensityPlan.of(job, settings);
        return (title, stages) -> new DensityReport(config, densities.get())
                .publication(title, stages, job.plan().warnings());
    }

    @Override
    public boolean needsEvent() {
        return settings.range().isEmpty();
    }
}
