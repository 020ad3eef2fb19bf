package dev.longshot.models.internal.score;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Simulator;
import dev.longshot.sampling.Forecaster;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.commons.math3.util.MathArrays;

/**
 * What is known of a state when it is scored: a forecast, the system's own features, and recent values of the observable.
 *
 * @param forecaster absent if no forecast is made
 * @param withFeatures whether the features and the earlier observables are included
 */
public record Features<S>(Simulator<S> simulator, Optional<Forecaster<S>> forecaster, boolean withFeatures) {
    /** One row for each state. */
    public double[][] of(int step, List<? extends S> states, double[][] recent, Seed seed) {
        Optional<double[][]> forecasts =
                forecaster.filter(model -> model.reaches(step)).map(model -> model.predict(step, states, seed));
        double[][] rows = new double[states.size()][];
        for (int i = 0; i < rows.length; i++) {
            int index = i;
            double[] own = withFeatures ? simulator.features(states.get(i)) : new double[0];
            // A system's own features say more than the past does, and each input costs the surrogate runs.
            int lags = withFeatures && own.length == 0 ? recent.length : 1;
            double[] forecast = forecasts.map(all -> all[index]).orElse(new double[0]);
            rows[i] = MathArrays.concatenate(forecast, own, Vectors.tabulate(lags, lag -> recent[lag][index]));
            if (!Arrays.stream(rows[i]).allMatch(Double::isFinite)) {
                throw new IllegalStateException("the features of a state at time " + step * simulator.timeStep()
                        + " are not finite: " + Arrays.toString(rows[i]));
            }
        }
        return rows;
    }

    public double cost(int step) {
        return forecaster.map(model -> model.cost(step)).orElse(0.0);
    }
}
