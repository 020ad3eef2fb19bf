package dev.longshot.models.internal.stages;

import dev.longshot.dynamics.Simulator;
import dev.longshot.models.design.ScoreSettings;
import dev.longshot.sampling.Forecaster;
import dev.longshot.sampling.internal.plan.Setting;
import dev.longshot.sampling.internal.splitting.Weighting;
import java.util.Optional;

/** What a splitter favours. */
public sealed interface WeightsSettings {
    /** Weights that need no model. */
    record Plain(Weighting weights) implements WeightsSettings {}

    /** What makes a forecast. */
    enum Model {
        COARSE,
        FULL,
        NONE
    }

    /**
     * Weights that predict the final observable.
     *
     * @param model a score that is trained already
     */
    record Predictive(
            ScoreSettings.Method method,
            Model forecast,
            Optional<Double> lead,
            Optional<Double> strength,
            Optional<Double> target,
            int points,
            Optional<NamedFile> model,
            Setting key)
            implements WeightsSettings {
        <S> Optional<Forecaster<S>> forecaster(Simulator<S> simulator) {
            return switch (forecast) {
                case COARSE -> Optional.of(Forecaster.coarse(simulator));
                case FULL -> Optional.of(Forecaster.full(simulator));
                case NONE -> Optional.empty();
            };
        }
    }

    /**
     * A chaotic system's score, by value iteration.
     *
     * @param runs the trajectories of its rounds
     * @param points the states at each selection that are continued, to correct it; 0 for none
     * @param chosen whether the Q-criterion chooses those
     */
    record Valued(
            Model forecast,
            Optional<Double> lead,
            Optional<Double> target,
            int runs,
            int points,
            boolean chosen,
            Optional<NamedFile> model,
            Setting key)
            implements WeightsSettings {
        public static final int USUAL_RUNS = 20_000;
    }

    /** The file of a score that is trained already, if one is named. */
    default Optional<NamedFile> input() {
        return this instanceof Valued valued
                ? valued.model()
                : this instanceof Predictive predictive ? predictive.model() : Optional.empty();
    }
}
