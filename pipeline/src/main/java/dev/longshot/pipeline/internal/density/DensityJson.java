package dev.longshot.pipeline.internal.density;

import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.estimate.ResultJson;
import dev.longshot.pipeline.internal.report.Finding;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.internal.density.Densities;
import dev.longshot.sampling.internal.density.DensityPlan;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The {@code result.json} of instantons and Hybrid Monte Carlo. Its fields are a contract: add to them, and never rename or remove one. */
public record DensityJson(
        int format,
        boolean complete,
        String answer,
        String advice,
        String method,
        List<ResultJson.Row> estimates,
        ResultJson.Cost cost,
        List<String> warnings,
        long seed,
        @Nullable String tail,
        List<Method> methods,
        List<Solved> instantons,
        List<Densities.Refined> refinement,
        List<ResultJson.Trial> trials,
        List<ResultJson.Input> inputs,
        List<StageStore.Entry> stages,
        ResultJson.Versions versions) {

    /** One method's estimates and density. */
    public record Method(String name, List<ResultJson.Row> estimates, List<Bin> density, long blowUps) {}

    /** The density at one value of Q. */
    public record Bin(
            double value, double density, @Nullable Double standardError, boolean reliable) {}

    /** The instanton at one value of Q. */
    public record Solved(
            double value,
            double action,
            double multiplier,
            double residual,
            double curvature,
            boolean converged,
            int ways) {}

    static DensityJson of(
            Config config, Densities densities, List<StageStore.Entry> stages, List<String> notes, Finding finding) {
        List<Estimate> tails = densities.tails(densities.answer());
        return new DensityJson(
                ResultJson.FORMAT,
                ResultJson.complete(stages),
                finding.answer(),
                finding.guidance(),
                densities.answer().name(),
                ResultJson.Row.plain(tails),
                cost(config, densities, stages),
                ResultJson.warnings(stages, tails, notes),
                config.seed(),
                config.event().map(Config::tail).orElse(null),
                densities.methods().stream()
                        .map(series -> method(densities, series))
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
                ResultJson.Trial.of(densities.witnesses()),
                config.sources(List.of()).stream().map(ResultJson.Input::of).toList(),
                stages,
                ResultJson.Versions.current(config.system().vectorised()));
    }

    private static Method method(Densities densities, Densities.Series series) {
        double width = densities.bins().width();
        List<Bin> bins = new ArrayList<>();
        for (Estimate bin : densities.density(series)) {
            Double error = ResultJson.Row.known(bin.standardError() / width);
            bins.add(new Bin(bin.threshold(), bin.probability() / width, error, bin.reliable()));
        }
        List<ResultJson.Row> tails = ResultJson.Row.plain(densities.tails(series));
        return new Method(series.name(), tails, bins, series.found().blowUps());
    }

    static ResultJson.Cost cost(Config config, Densities densities, List<StageStore.Entry> stages) {
        long steps = densities.answer().found().steps();
        List<String> comparisons = List.of(DensityPlan.DIRECT, DensityPlan.HYBRID);
        return ResultJson.Cost.of(config.system().simulator().steps(), steps, stages, comparisons::contains);
    }
}
