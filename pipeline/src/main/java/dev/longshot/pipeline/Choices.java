package dev.longshot.pipeline;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.sampling.TimeScales;
import java.util.Optional;
import java.util.stream.IntStream;

/** Settings that follow from the system's time scales: the user's, or for each one that was left out, a choice. */
final class Choices {
    /** Clones should have begun to part, but not yet forgotten their parent, by the next selection. */
    private static final double LYAPUNOV_TIMES = 0.6;

    private static final double DETERMINISTIC_PER_INTEGRAL_TIME = 2;
    /** Where noise parts the copies at once, a selection costs almost nothing, and frequent ones keep weights even. */
    private static final double STOCHASTIC_PER_INTEGRAL_TIME = 15;

    private static final int MAX_SELECTIONS = 400;
    private static final double LATEST_STATIONARY = 0.8;

    private final Config config;
    private final PilotStage pilot;
    private final ArraySimulator simulator;

    Choices(Config config, PilotStage pilot) {
        this.config = config;
        this.pilot = pilot;
        simulator = config.system().simulator();
    }

    int selections(ShapeConfig given) {
        return given.selections().orElseGet(() -> {
            double integralTime = scales().integralTime();
            double perTime = (simulator.stochastic() ? STOCHASTIC_PER_INTEGRAL_TIME : DETERMINISTIC_PER_INTEGRAL_TIME)
                    / integralTime;
            String reason = Math.round(perTime * integralTime) + " per integral time of the observable, which is "
                    + Numbers.brief(integralTime);
            if (!simulator.stochastic()
                    && !config.system().opaque()
                    && pilot.lyapunov().exponent() / LYAPUNOV_TIMES > perTime) {
                perTime = pilot.lyapunov().exponent() / LYAPUNOV_TIMES;
                reason = "one every " + LYAPUNOV_TIMES + " Lyapunov times; the exponent is "
                        + Numbers.brief(pilot.lyapunov().exponent());
            }
            double span = given.window().isEmpty()
                    ? config.system().horizon()
                    : given.window().get(1) - given.window().get(0);
            long count = Math.min(Math.round(perTime * span), Math.round(span / simulator.timeStep()));
            return config.resolved()
                    .choose(
                            "estimator.selections",
                            (int) Math.min(count, Math.min(MAX_SELECTIONS, simulator.steps() - 1)),
                            reason);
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
                    + Numbers.rounded(time, 3) + "; lengthen system.horizon, or use random cloning");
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
                .choose(
                        "snapshots.spacing",
                        Numbers.rounded(scales().integralTime(), 3),
                        "the integral time of the observable"));
    }

    private TimeScales scales() {
        return TimeScales.of(pilot.get());
    }
}
