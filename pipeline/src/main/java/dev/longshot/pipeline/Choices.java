package dev.longshot.pipeline;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.Score;
import dev.longshot.sampling.TimeScales;
import dev.longshot.sampling.Weights;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/** The splitter's settings: the user's, and for each one that was left out, a choice from the pilot. */
final class Choices {
    private static final double SELECTIONS_PER_INTEGRAL_TIME = 2.5;
    private static final int MAX_SELECTIONS = 100;
    private static final int TARGET_RUNS = 40;
    private static final double RELATIVE_NOISE = 0.02;
    private static final double LATEST_STATIONARY = 0.8;

    private final Config config;
    private final PilotStage pilot;
    private final ArraySimulator simulator;

    Choices(Config config, PilotStage pilot) {
        this.config = config;
        this.pilot = pilot;
        simulator = config.system().simulator();
    }

    int selections(Optional<Integer> given) {
        return given.orElseGet(() -> {
            long count =
                    Math.round(SELECTIONS_PER_INTEGRAL_TIME * config.system().horizon() / scales().integralTime());
            return config.resolved()
                    .choose(
                            "estimator.selections",
                            (int) Math.min(count, Math.min(MAX_SELECTIONS, simulator.steps() - 1)),
                            SELECTIONS_PER_INTEGRAL_TIME + " per integral time of the observable");
        });
    }

    /** Weights that have had their pilot, and what decides them. */
    record Weighing(Weights<Object> weights, List<Object> inputs) {}

    Weighing weights(WeightsConfig given, Event event) {
        if (given instanceof WeightsConfig.Fixed fixed) {
            return new Weighing(Weights.fixed(fixed.c()), List.of("fixed", fixed.c()));
        }
        WeightsConfig.RarePath path = (WeightsConfig.RarePath) given;
        Histories histories = pilot.get();
        double target = path.target().orElseGet(() -> {
            int sign = event.side().sign();
            double rarest = event.thresholds().stream()
                    .mapToDouble(threshold -> sign * threshold)
                    .max()
                    .orElseThrow();
            double reached = sign * histories.levelReachedBy(TARGET_RUNS, event.side());
            return config.resolved()
                    .choose(
                            "estimator.weights.target",
                            sign * Math.min(rarest, reached),
                            "the rarest threshold, or short of it the level that " + TARGET_RUNS
                                    + " pilot runs reached");
        });
        Score<Object> score = path.key()
                .blame(
                        "choose a less rare target, or enlarge estimator.pilot",
                        () -> Weights.rarePath(target).score(event.side(), () -> histories));
        return new Weighing((side, unused) -> score, List.of("rare-path", target, pilot.hash()));
    }

    /** The deviation of clone noise, from states at the horizon. */
    double noise(Optional<Double> given, Supplier<double[][]> states) {
        return given.orElseGet(() -> {
            double[][] sample = states.get();
            double variance = IntStream.range(0, simulator.dimension())
                    .mapToDouble(j -> StatUtils.variance(
                            Arrays.stream(sample).mapToDouble(state -> state[j]).toArray()))
                    .average()
                    .orElseThrow();
            return config.resolved()
                    .choose(
                            "estimator.cloning.noise",
                            rounded(RELATIVE_NOISE * Math.sqrt(variance)),
                            "2% of the state's deviation at the horizon");
        });
    }

    double stationaryFrom(Optional<Double> given, String key) {
        return given.orElseGet(() -> config.resolved()
                .choose(
                        key,
                        settled(new Key(key, config.file().key().origin())),
                        "when the pilot's mean and deviation have settled"));
    }

    /** The time from which the pilot is stationary, which the given setting needs. */
    double settled(Key needing) {
        double time = scales().transientTime();
        if (time > LATEST_STATIONARY * config.system().horizon()) {
            throw needing.error("GAN cloning needs a stationary regime, but the observable is still drifting at time "
                    + rounded(time) + "; lengthen system.horizon, or use random cloning");
        }
        return time;
    }

    /** The steps of snapshots: back from the horizon to the transient, one spacing apart. */
    int[] snapshotSteps(double transientTime, double spacing) {
        int stride = (int) Math.max(1, Math.round(Math.min(simulator.steps(), spacing / simulator.timeStep())));
        int first = (int) Math.min(simulator.steps(), Math.ceil(transientTime / simulator.timeStep() - 1e-9));
        return IntStream.iterate(simulator.steps(), step -> step >= first, step -> step - stride)
                .sorted()
                .toArray();
    }

    double spacing(Optional<Double> given) {
        return given.orElseGet(() -> config.resolved()
                .choose("snapshots.spacing", rounded(scales().integralTime()), "the integral time of the observable"));
    }

    TimeScales scales() {
        return TimeScales.of(pilot.get());
    }

    private static double rounded(double value) {
        return new BigDecimal(value).round(new MathContext(3)).doubleValue();
    }
}
