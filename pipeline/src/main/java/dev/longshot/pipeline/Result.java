package dev.longshot.pipeline;

import dev.longshot.models.gan.Assessment;
import dev.longshot.sampling.Clones;
import dev.longshot.sampling.Estimate;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The content of {@code result.json}. Its fields are a contract: add to them, and never rename or remove one. */
record Result(
        int format,
        boolean complete,
        List<Row> estimates,
        Cost cost,
        List<String> warnings,
        long seed,
        String tail,
        double pruningRatio,
        CloneCounts clones,
        @Nullable Chaos lyapunov,
        @Nullable Noise noiseCheck,
        @Nullable Quality gan,
        @Nullable Calibrated calibration,
        @Nullable List<Row> monteCarlo,
        @Nullable List<Row> doubledClones,
        @Nullable Shift unselectedClones,
        List<Input> inputs,
        List<StageStore.Entry> stages,
        Versions versions) {
    static final int FORMAT = 1;

    record Row(
            double threshold,
            double probability,
            @Nullable Double standardError,
            List<Double> interval,
            boolean reliable,
            List<String> doubts,
            @Nullable Double gain,
            @Nullable Integer rung) {
        static Row of(Estimate estimate, double gain, @Nullable Integer rung) {
            return new Row(
                    estimate.threshold(),
                    estimate.probability(),
                    known(estimate.standardError()),
                    List.of(estimate.lower(), estimate.upper()),
                    estimate.reliable(),
                    estimate.doubts(),
                    known(gain),
                    rung);
        }

        static List<Row> plain(List<Estimate> estimates) {
            return estimates.stream()
                    .map(estimate -> of(estimate, Double.NaN, null))
                    .toList();
        }

        static @Nullable Double known(double value) {
            return Double.isNaN(value) ? null : value;
        }
    }

    record Chaos(double exponent, double standardError) {}

    record Noise(double noise, double shift, double standardError) {}

    record Shift(double shift, double standardError) {}

    record Cost(
            int stepsPerTrajectory,
            long estimatorSteps,
            long setupSteps,
            long comparisonSteps,
            Map<String, Double> seconds) {
        /** Whatever stage is neither the estimator's nor a comparison is set-up. */
        static Cost of(
                int stepsPerTrajectory, long estimator, List<StageStore.Entry> stages, Predicate<String> comparing) {
            Map<String, Double> seconds = new LinkedHashMap<>();
            stages.forEach(stage -> seconds.put(stage.name(), stage.seconds()));
            long comparison = steps(stages, comparing);
            return new Cost(
                    stepsPerTrajectory,
                    estimator,
                    steps(stages, name -> true) - estimator - comparison,
                    comparison,
                    seconds);
        }
    }

    record CloneCounts(long copied, long noise, long generated, long noiseBeforeStationary, long noiseOutsideRange) {}

    record Quality(double observableError, double unstretchedError, double deviationError, double spectrumError) {
        static Quality of(Assessment test) {
            return new Quality(
                    test.observableError(), test.unstretchedError(), test.deviationError(), test.spectrumError());
        }
    }

    record Calibrated(double offset, double level, double uncalibratedRatio) {}

    record Input(String key, String file, String sha256) {
        static Input of(InputFile file) {
            return new Input(file.key().name(), file.path().toString(), file.sha256());
        }
    }

    record Versions(String longshot, String java, boolean vectorised) {
        static Versions current(boolean vectorised) {
            return new Versions(Longshot.version(), System.getProperty("java.version"), vectorised);
        }
    }

    static Result of(Config config, Outcome outcome, List<StageStore.Entry> stages) {
        Findings findings = outcome.findings();
        return new Result(
                FORMAT,
                complete(stages),
                IntStream.range(0, outcome.levels().thresholds())
                        .mapToObj(level -> Row.of(
                                findings.estimates().get(level),
                                findings.gain(
                                        findings.estimates().get(level),
                                        config.system().simulator().steps()),
                                findings.rungs().isEmpty()
                                        ? null
                                        : findings.rungs().get(level)))
                        .toList(),
                Cost.of(
                        config.system().simulator().steps(),
                        findings.steps(),
                        stages,
                        EstimateStages.COMPARISON::equals),
                Warnings.after(stages, Warnings.of(config, outcome)),
                config.seed(),
                Config.tail(outcome.levels().all()),
                findings.pruningRatio(),
                new CloneCounts(
                        findings.clones(Clones.Origin.COPY).count(),
                        findings.clones(Clones.Origin.NOISE).count(),
                        findings.clones(Clones.Origin.GENERATED).count(),
                        findings.clones(Clones.Origin.NOISE_TOO_EARLY).count(),
                        findings.clones(Clones.Origin.NOISE_OUT_OF_RANGE).count()),
                outcome.lyapunov()
                        .map(found -> new Chaos(found.exponent(), found.standardError()))
                        .orElse(null),
                outcome.noiseCheck()
                        .map(check -> new Noise(check.noise(), check.shift(), check.error()))
                        .orElse(null),
                outcome.learned()
                        .map(learned -> Quality.of(learned.gan().assessment()))
                        .orElse(null),
                outcome.learned()
                        .flatMap(Outcome.Learned::calibration)
                        .map(c -> new Calibrated(c.offset(), c.level(), c.uncalibratedRatio()))
                        .orElse(null),
                outcome.comparison()
                        .map(all -> Row.plain(all.subList(0, outcome.levels().thresholds())))
                        .orElse(null),
                outcome.doubled()
                        .map(all -> Row.plain(all.subList(0, outcome.levels().thresholds())))
                        .orElse(null),
                outcome.unselected()
                        .map(check -> new Shift(check.shift(), check.error()))
                        .orElse(null),
                config.sources().stream().map(Input::of).toList(),
                stages,
                Versions.current(config.system().vectorised()));
    }

    static boolean complete(List<StageStore.Entry> stages) {
        return stages.stream().noneMatch(StageStore.Entry::stopped);
    }

    private static long steps(List<StageStore.Entry> stages, Predicate<String> named) {
        return stages.stream()
                .filter(stage -> named.test(stage.name()))
                .mapToLong(StageStore.Entry::steps)
                .sum();
    }
}
