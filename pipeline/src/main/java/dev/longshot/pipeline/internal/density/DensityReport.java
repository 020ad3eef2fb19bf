package dev.longshot.pipeline.internal.density;

import dev.longshot.dynamics.AdditiveNoise;
import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.estimate.Findings;
import dev.longshot.pipeline.internal.estimate.Method;
import dev.longshot.pipeline.internal.estimate.TailReport;
import dev.longshot.pipeline.internal.report.Csv;
import dev.longshot.pipeline.internal.report.Drawing;
import dev.longshot.pipeline.internal.report.Figure;
import dev.longshot.pipeline.internal.report.Finding;
import dev.longshot.pipeline.internal.report.Plot;
import dev.longshot.pipeline.internal.report.Report;
import dev.longshot.pipeline.internal.report.TextTable;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.pipeline.internal.support.Json;
import dev.longshot.pipeline.internal.support.Version;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Instanton;
import dev.longshot.sampling.internal.density.Densities;
import dev.longshot.sampling.internal.density.DensityPlan;
import dev.longshot.sampling.internal.math.Numbers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/** Turns a run by instantons or Hybrid Monte Carlo into its files, its page and the words on the terminal. */
record DensityReport(Config config, Densities densities) {
    private static final int SHOWN_BINS = 12;
    private static final int SAMPLES = 3;

    Method.Publication publication(String name, List<StageStore.Entry> stages, List<String> warnings) {
        Finding finding = finding(
                stages,
                Stream.concat(densities.warnings().stream(), warnings.stream()).toList());
        DensityJson result = DensityJson.of(config, densities, stages, warnings, finding);
        Densities.Series answer = densities.answer();
        Optional<TextTable> tails = config.event()
                .map(event -> TextTable.ofEstimates("Q(T)", event.side(), densities.tails(answer), Optional.empty()));
        TextTable bins = bins();
        List<TextTable> details = new ArrayList<>(tails.isPresent() ? List.of(bins) : List.of());
        details.add(TailReport.witnesses(densities.witnesses()));
        details.add(TextTable.ofStages(stages, config.system().simulator().steps()));
        Report report = new Report(
                name,
                "The system is of the type " + config.system().equations() + ". The estimate is by "
                        + (answer.name().equals(DensityPlan.HYBRID)
                                ? "Hybrid Monte Carlo"
                                : "importance sampling around instantons")
                        + ", with the seed " + config.seed() + " and Longshot " + Version.current() + ".",
                finding,
                result.warnings(),
                tails.orElse(bins),
                figures(),
                details,
                config.resolved().yaml());
        Map<String, AtomicFiles.Content> files = new LinkedHashMap<>();
        files.put(
                "density.csv",
                AtomicFiles.text(Csv.ofDensity(
                        densities.centres(),
                        densities.perWidth(answer, Estimate::probability),
                        densities.perWidth(answer, Estimate::lower),
                        densities.perWidth(answer, Estimate::upper))));

        tails.ifPresent(present -> files.put(
                "replicates.csv",
                AtomicFiles.text(Csv.ofReplicates(densities.tails(answer), densities.tailReplicates()))));
        files.put("result.json", AtomicFiles.text(Json.write(result)));
        return new Method.Publication(report, files, "");
    }

    private Finding finding(List<StageStore.Entry> stages, List<String> notes) {
        String cost = Findings.cost(DensityJson.cost(config, densities, stages), "trajectories");
        if (config.event().isPresent()) {
            return Findings.of(
                    Findings.items(
                            densities.tails(densities.answer()),
                            config.event().get().side(),
                            TailReport.atHorizon(config)),
                    stages,
                    notes,
                    TailReport.NARROWER,
                    cost);
        }
        List<Estimate> bins = densities.density(densities.answer());
        long sound = bins.stream().filter(Estimate::reliable).count();
        return Findings.finished(
                new Finding(
                        "This is the density of " + config.observable() + " at time "
                                + Findings.time(config.system().horizon()) + ", from "
                                + Numbers.brief(bins.get(0).threshold()) + " to "
                                + Numbers.brief(bins.get(bins.size() - 1).threshold()) + ".",
                        sound == bins.size()
                                ? Finding.Verdict.RELIABLE
                                : sound == 0 ? Finding.Verdict.DOUBTED : Finding.Verdict.PARTLY,
                        sound + " of its " + bins.size() + " bins passed the checks"
                                + (sound == bins.size() ? "" : ", and result.json says which")
                                + ". For a probability, give event.thresholds.",
                        List.of(),
                        notes,
                        cost),
                stages);
    }

    private TextTable bins() {
        List<Estimate> density = densities.density(densities.answer());
        return new TextTable(
                "The density of Q(T); density.csv has every bin",
                List.of("value", "density", "error", "action", "reliable"),
                IntStream.range(0, SHOWN_BINS)
                        .map(i -> i * (density.size() - 1) / (SHOWN_BINS - 1))
                        .distinct()
                        .mapToObj(i -> List.of(
                                Numbers.exact(density.get(i).threshold()),
                                Numbers.probability(density.get(i).probability()
                                        / densities.bins().width()),
                                density.get(i).probability() > 0
                                        ? Numbers.percent(density.get(i).standardError()
                                                / density.get(i).probability())
                                        : "",
                                Numbers.brief(densities.instantons().get(i).action()),
                                density.get(i).reliable() ? "yes" : "NO"))
                        .toList());
    }

    private List<Figure> figures() {
        List<Figure> figures = new ArrayList<>(List.of(
                Figure.of(
                        "density",
                        "The density",
                        "exp(−S) has the density's slope, but lacks the factor that the runs around the instanton give.",
                        this::density),
                Figure.of(
                        "errors",
                        "Relative errors",
                        "The standard error of each bin, over its density.",
                        this::errors)));
        densities.instantons().stream()
                .filter(Instanton::converged)
                .max(Comparator.comparingDouble(Instanton::action))
                .ifPresent(rarest -> figures.addAll(paths(rarest)));
        return figures;
    }

    private Drawing density() {
        double[] x = densities.centres();
        // A logarithmic axis labels every decade, and there can be thirty.
        Function<Densities.Series, double[]> logarithms =
                method -> Arrays.stream(densities.perWidth(method, Estimate::probability))
                        .map(Math::log10)
                        .toArray();
        Plot plot = Plot.linear("Q(T)", "log10 density")
                .line(
                        "exp(-S)",
                        x,
                        densities.instantons().stream()
                                .limit(x.length)
                                .mapToDouble(one -> one.converged() ? -one.action() / Math.log(10) : Double.NaN)
                                .toArray(),
                        Plot.BLACK)
                .line(densities.answer().name(), x, logarithms.apply(densities.answer()), Plot.BLUE);
        for (int i = 1; i < densities.methods().size(); i++) {
            plot.points(
                    densities.methods().get(i).name(),
                    x,
                    logarithms.apply(densities.methods().get(i)),
                    Plot.COLOURS.get(i));
        }
        return plot.chart();
    }

    private Drawing errors() {
        Plot plot = Plot.logarithmic("Q(T)", "relative error");
        for (int i = 0; i < densities.methods().size(); i++) {
            Densities.Series method = densities.methods().get(i);
            plot.points(
                    method.name(),
                    densities.centres(),
                    densities.density(method).stream()
                            .mapToDouble(bin -> bin.standardError() / bin.probability())
                            .toArray(),
                    Plot.COLOURS.get(i));
        }
        return plot.chart();
    }

    private List<Figure> paths(Instanton instanton) {
        AdditiveNoise system = (AdditiveNoise) config.system().simulator();
        double[] control = instanton.controls().get(0);
        ContinuousSampler normal =
                ZigguratSampler.NormalizedGaussian.of(config.seed("figure").random());
        double[][] own = system.path(control);
        List<double[][]> samples = Stream.generate(() -> system.path(
                        Arrays.stream(control).map(h -> h + normal.sample()).toArray()))
                .limit(SAMPLES)
                .toList();
        String caption =
                "The likeliest way to " + Numbers.exact(instanton.value()) + ", and " + SAMPLES + " runs around it.";
        double[] times = IntStream.range(0, own.length)
                .mapToDouble(step -> step * system.timeStep())
                .toArray();
        Function<double[][], double[]> history =
                path -> Arrays.stream(path).mapToDouble(system::observe).toArray();
        Figure inTime = Figure.of(
                "instanton-history",
                "The instanton in time",
                caption,
                () -> Plot.linear("time", "Q")
                        .family("samples", times, samples.stream().map(history).toArray(double[][]::new), Plot.ORANGE)
                        .line("instanton", times, history.apply(own), Plot.BLUE)
                        .chart());
        double[] last = own[own.length - 1];
        return last.length == 1
                ? List.of(inTime)
                : List.of(
                        inTime,
                        Figure.of(
                                "instanton",
                                "The instanton at the horizon",
                                caption,
                                () -> Plot.linear("position", "state")
                                        .family(
                                                "samples",
                                                Plot.indices(last),
                                                samples.stream()
                                                        .map(path -> path[path.length - 1])
                                                        .toArray(double[][]::new),
                                                Plot.ORANGE)
                                        .line("instanton", Plot.indices(last), last, Plot.BLUE)
                                        .chart()));
    }
}
