package dev.longshot.pipeline;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The {@code result.json} of instantons and Hybrid Monte Carlo. Its fields are a contract: add to them, and never rename or remove one. */
record DensityResult(
        int format,
        boolean complete,
        List<Result.Row> estimates,
        Result.Cost cost,
        List<String> warnings,
        long seed,
        @Nullable String tail,
        List<Method> methods,
        List<Solved> instantons,
        List<Densities.Refined> refinement,
        List<Result.Input> inputs,
        List<StageStore.Entry> stages,
        Result.Versions versions) {

    record Method(String name, List<Result.Row> estimates, List<Bin> density, long blowUps) {}

    record Bin(double value, double density, @Nullable Double standardError, boolean reliable) {}

    record Solved(
            double value,
            double action,
            double multiplier,
            double residual,
            double curvature,
            boolean converged,
            int ways) {}

    static DensityResult of(Config config, Densities densities, List<StageStore.Entry> stages) {
        double width = densities.bins().width();
        return new DensityResult(
                Result.FORMAT,
                Result.complete(stages),
                Result.Row.plain(densities.tails(densities.answer())),
                Result.Cost.of(
                        config.system().simulator().steps(),
                        densities.answer().found().steps(),
                        stages,
                        List.of(DensityStages.DIRECT, DensityStages.HYBRID)::contains),
                Warnings.after(stages, densities.warnings()),
                config.seed(),
                config.event().map(Config::tail).orElse(null),
                densities.methods().stream()
                        .map(method -> new Method(
                                method.name(),
                                Result.Row.plain(densities.tails(method)),
                                densities.density(method).stream()
                                        .map(bin -> new Bin(
                                                bin.threshold(),
                                                bin.probability() / width,
                                                Result.Row.known(bin.standardError() / width),
                                                bin.reliable()))
                                        .toList(),
                                method.found().blowUps()))
                        .toList(),
                densities.instantons().stream()
                        .map(one -> new Solved(
                                one.value(),
                                one.action(),
                                one.multiplier(),
                                one.residual(),
                                one.curvature(),
                                one.converged(),
                                one.ways()))
                        .distinct()
                        .toList(),
                densities.refinements(),
                config.sources().stream().map(Result.Input::of).toList(),
                stages,
                Result.Versions.current(config.system().vectorised()));
    }
}
