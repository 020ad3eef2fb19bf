package dev.longshot.pipeline.internal.estimate;

import dev.longshot.models.gan.Assessment;
import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.report.Finding;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.sampling.Clones;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.internal.along.Timing;
import dev.longshot.sampling.internal.plan.PairedTest;
import dev.longshot.sampling.internal.plan.TailResult;
import dev.longshot.sampling.internal.plan.TailSummary;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The {@code result.json} of a tail. Its fields are a contract: add to them, and never rename or remove one. */
public record TailJson(
        int format,
        boolean complete,
        String answer,
        String advice,
        String method,
        @Nullable String reason,
        List<ResultJson.Row> estimates,
        ResultJson.Cost cost,
        List<String> warnings,
        long seed,
        String tail,
        double pruningRatio,
        CloneCounts clones,
        @Nullable Chaos lyapunov,
        @Nullable Noise noiseCheck,
        @Nullable Quality gan,
        @Nullable Calibrated calibration,
        @Nullable List<ResultJson.Row> monteCarlo,
        @Nullable List<ResultJson.Row> doubledClones,
        @Nullable Shift unselectedClones,
        @Nullable Paired pairedTest,
        List<ResultJson.Trial> trials,
        List<ResultJson.Input> inputs,
        List<StageStore.Entry> stages,
        ResultJson.Versions versions) {

    record Chaos(double exponent, double standardError) {}

    record Noise(double noise, double shift, double standardError) {}

    record Shift(double shift, double standardError) {}

    record Paired(double noise, double shift, double standardError, List<Ratio> ratios) {
        static Paired of(PairedTest test) {
            List<Ratio> ratios = new ArrayList<>();
            test.direct().forEach(level -> {
                double ratio = StrictMath.exp(level.change());
                ratios.add(new Ratio(level.threshold(), ratio, ratio * level.error()));
            });
            return new Paired(test.size(), test.shift(), test.error(), ratios);
        }
    }

    record Ratio(double threshold, double ratio, double standardError) {}

    /** How many clones were made in each way. */
    public record CloneCounts(
            long copied, long noise, long generated, long noiseBeforeStationary, long noiseOutsideRange) {}

    record Quality(double observableError, double unstretchedError, double deviationError, double spectrumError) {
        static Quality of(Assessment test) {
            return new Quality(
                    test.observableError(), test.unstretchedError(), test.deviationError(), test.spectrumError());
        }
    }

    record Calibrated(double offset, double level, double uncalibratedRatio) {}

    static TailJson of(
            Config config,
            TailResult result,
            TailReport.Extras extras,
            TailReport.Reading reading,
            List<StageStore.Entry> stages,
            List<String> warnings,
            ResultJson.Cost cost,
            Finding finding) {
        TailSummary summary = result.summary();
        TailResult.Checks checks = result.checks();

        int thresholds = result.levels().thresholds();
        List<ResultJson.Row> rows = new ArrayList<>();
        for (int level = 0; level < thresholds; level++) {
            Estimate estimate = summary.estimates().get(level);
            Integer rung = summary.rungs().isEmpty() ? null : summary.rungs().get(level);
            Timing timing = reading.timings().isEmpty()
                    ? Timing.NONE
                    : reading.timings().get(level);
            rows.add(ResultJson.Row.of(estimate, summary.gain(estimate, reading.plainSteps()), rung, timing));
        }
        Function<List<Estimate>, List<ResultJson.Row>> asked = all -> ResultJson.Row.plain(all.subList(0, thresholds));
        return new TailJson(
                ResultJson.FORMAT,
                ResultJson.complete(stages),
                finding.answer(),
                finding.guidance(),
                result.method(),
                result.evidence().reason().isEmpty() ? null : result.evidence().reason(),
                rows,
                cost,
                warnings,
                config.seed(),
                Config.tail(result.levels().all()),
                summary.pruningRatio(),
                new CloneCounts(
                        summary.clones(Clones.Origin.COPY).count(),
                        summary.clones(Clones.Origin.NOISE).count(),
                        summary.clones(Clones.Origin.GENERATED).count(),
                        summary.clones(Clones.Origin.NOISE_TOO_EARLY).count(),
                        summary.clones(Clones.Origin.NOISE_OUT_OF_RANGE).count()),
                checks.lyapunov()
                        .map(found -> new Chaos(found.exponent(), found.standardError()))
                        .orElse(null),
                checks.noise()
                        .map(check -> new Noise(check.noise(), check.shift(), check.error()))
                        .orElse(null),
                extras.gan().map(Quality::of).orElse(null),
                checks.calibration()
                        .map(c -> new Calibrated(c.offset(), c.level(), c.uncalibratedRatio()))
                        .orElse(null),
                checks.comparison().map(asked).orElse(null),
                checks.doubled().map(asked).orElse(null),
                checks.unselected()
                        .map(check -> new Shift(check.shift(), check.error()))
                        .orElse(null),
                checks.paired().map(Paired::of).orElse(null),
                ResultJson.Trial.of(result.evidence().witnesses()),
                config.sources(extras.sources()).stream()
                        .map(ResultJson.Input::of)
                        .toList(),
                stages,
                ResultJson.Versions.current(config.system().vectorised()));
    }
}
