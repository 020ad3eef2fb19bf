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
import dev.longshot.sampling.internal.math.Vectors;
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
        List<String> notes =
                Stream.concat(densities.warnings().stream(), warnings.stream()).toList();
        Finding finding = finding(stages, notes);
        DensityJson result = DensityJson.of(config, densities, stages, notes, finding);
        Densities.Series answer = densities.answer();
        Optional<TextTable> tails = config.event()
                .map(event -> TextTable.ofEstimates("Q(T)", event.side(), densities.tails(answer), Optional.empty()));
        TextTable bins = bins();
        List<TextTable> details = new ArrayList<>(tails.isPresent() ? List.of(bins) : List.of());
        details.add(TailReport.witnesses(densities.witnesses()));
        details.add(TextTable.ofStages(stages, config.system().simulator().steps()));
        String method = answer.name().equals(DensityPlan.HYBRID)
                ? "Hybrid Monte Carlo"
                : "importance sampling around instantons";
        String summary = "The system is of the type " + config.system().equations() + ". The estimate is by " + method
                + ", with the seed " + config.seed() + " and Longshot " + Version.current() + ".";
        String yaml = config.resolved().yaml();
        Report report =
                new Report(name, summary, finding, result.warnings(), tails.orElse(bins), figures(), details, yaml);
        String density = Csv.ofDensity(
                densities.centres(),
                densities.perWidth(answer, Estimate::probability),
                densities.perWidth(answer, Estimate::lower),
                densities.perWidth(answer, Estimate::upper));
        Map<String, AtomicFiles.Content> files = new LinkedHashMap<>(Map.of("density.csv", AtomicFiles.text(density)));

        tails.ifPresent(present -> files.put(
                "replicates.csv",
                AtomicFiles.text(Csv.ofReplicates(densities.tails(answer), densities.tailReplicates()))));
        return new Method.Publication(
                report,
                files,
                "",
                Optional.of(new Method.Answered(
                        answer.name(),
                        densities.tails(answer),
                        densities.tails(answer).size(),
                        List.of(),
                        Json.tree(result).getAsJsonObject())));
    }

    private Finding finding(List<StageStore.Entry> stages, List<String> notes) {
        String cost = Findings.cost(DensityJson.cost(config, densities, stages), "trajectories");
        if (config.event().isPresent()) {
            List<Findings.Item> items = Findings.items(
                    densities.tails(densities.answer()), config.event().get().side(), TailReport.atHorizon(config));
            return Findings.of(items, stages, notes, TailReport.NARROWER, cost);
        }
        List<Estimate> bins = densities.density(densities.answer());
        long sound = bins.stream().filter(Estimate::reliable).count();
        String answer = "This is the density of " + config.observable() + " at time "
                + Findings.time(config.system().horizon()) + ", from "
                + Numbers.brief(bins.get(0).threshold()) + " to "
                + Numbers.brief(bins.get(bins.size() - 1).threshold()) + ".";
        String advice = sound + " of its " + bins.size() + " bins passed the checks"
                + (sound == bins.size() ? "" : ", and result.json says which")
                + ". For a probability, give event.thresholds.";
        Finding.Verdict verdict = Finding.Verdict.of(sound, bins.size());
        return Findings.finished(new Finding(answer, verdict, advice, List.of(), notes, cost), stages);
    }

    private TextTable bins() {
        List<Estimate> density = densities.density(densities.answer());
        List<List<String>> rows = IntStream.range(0, SHOWN_BINS)
                .map(i -> i * (density.size() - 1) / (SHOWN_BINS - 1))
                .distinct()
                .mapToObj(i -> row(density.get(i), densities.instantons().get(i)))
                .toList();
        List<String> header = List.of("value", "density", "error", "action", "reliable");
        return new TextTable("The density of Q(T); density.csv has every bin", header, rows);
    }

    private List<String> row(Estimate bin, Instanton instanton) {
        return List.of(
                Numbers.exact(bin.threshold()),
                Numbers.probability(bin.probability() / densities.bins().width()),
                bin.probability() > 0 ? Numbers.percent(bin.standardError() / bin.probability()) : "",
                Numbers.brief(instanton.action()),
                bin.reliable() ? "yes" : "NO");
    }

    private List<Figure> figures() {
        String slope = "exp(−S) has the density's slope, but lacks the factor that the runs around the instanton give.";
        String relative = "The standard error of each bin, over its density.";
        List<Figure> figures = new ArrayList<>();
        figures.add(Figure.of("density", "The density", slope, this::density));
        figures.add(Figure.of("errors", "Relative errors", relative, this::errors));
        densities.instantons().stream()
                .filter(Instanton::converged)
                .max(Comparator.comparingDouble(Instanton::action))
                .ifPresent(rarest -> figures.addAll(paths(rarest)));
        return figures;
    }

    private Drawing density() {
        double[] x = densities.centres();
        double[] slope = densities.instantons().stream()
                .limit(x.length)
                .mapToDouble(one -> one.converged() ? -one.action() / Math.log(10) : Double.NaN)
                .toArray();
        // A logarithmic axis labels every decade, and there can be thirty.
        Plot plot = Plot.linear("Q(T)", "log10 density").line("exp(-S)", x, slope, Plot.BLACK);
        for (int i = 0; i < densities.methods().size(); i++) {
            Densities.Series method = densities.methods().get(i);
            double[] logarithms = Arrays.stream(densities.perWidth(method, Estimate::probability))
                    .map(Math::log10)
                    .toArray();
            if (i == 0) {
                plot.line(method.name(), x, logarithms, Plot.BLUE);
            } else {
                plot.points(method.name(), x, logarithms, Plot.COLOURS.get(i));
            }
        }
        return plot.chart();
    }

    private Drawing errors() {
        Plot plot = Plot.logarithmic("Q(T)", "relative error");
        for (int i = 0; i < densities.methods().size(); i++) {
            Densities.Series method = densities.methods().get(i);
            double[] errors = densities.density(method).stream()
                    .mapToDouble(bin -> bin.standardError() / bin.probability())
                    .toArray();
            plot.points(method.name(), densities.centres(), errors, Plot.COLOURS.get(i));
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
        double[] times = Vectors.tabulate(own.length, step -> step * system.timeStep());
        Function<double[][], double[]> history =
                path -> Arrays.stream(path).mapToDouble(system::observe).toArray();
        Figure inTime = Figure.of("instanton-history", "The instanton in time", caption, () -> {
            Stream<double[]> histories = samples.stream().map(history);
            return curves(Plot.linear("time", "Q"), times, history.apply(own), histories);
        });
        double[] last = own[own.length - 1];
        Figure atHorizon = Figure.of("instanton", "The instanton at the horizon", caption, () -> {
            Stream<double[]> ends = samples.stream().map(path -> path[path.length - 1]);
            return curves(Plot.linear("position", "state"), Plot.indices(last), last, ends);
        });
        return last.length == 1 ? List.of(inTime) : List.of(inTime, atHorizon);
    }

    private static Drawing curves(Plot plot, double[] x, double[] instanton, Stream<double[]> samples) {
        plot.family("samples", x, samples.toArray(double[][]::new), Plot.ORANGE);
        return plot.line("instanton", x, instanton, Plot.BLUE).chart();
    }
}
