package dev.longshot.sampling.internal.splitting;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Forecaster;
import dev.longshot.sampling.Lyapunov;
import dev.longshot.sampling.Trajectories;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.Stepper;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * When a splitter forecasts and selects. Each time counts back from the horizon.
 *
 * @param lead from here on, forecasts are made
 * @param first the first selection; the horizon or more to spread them over the whole run
 */
public record ForecastTiming(double lead, double first, double last, int selections) {
    /** A forecast is worth its cost while it correlates this well with the outcome of a perturbed state. */
    private static final double SKILL = 0.5;
    /** The leads that are tried, in Lyapunov times. */
    private static final double[] LEADS = {1, 2, 3, 4, 6, 8, 12};

    private static final int RUNS = 200;
    /** The largest noise that Longshot chooses for clones, as a share of the state's scale. */
    private static final double USUAL_NOISE = 0.05;
    /** Clones that have grown as far apart as any two states take this many more Lyapunov times to become strangers. */
    private static final double MIXING = 2;

    // In leads. They keep the cost within bounds that are known beforehand.
    private static final double[] PARTING = {0.5, 1.5};
    private static final double[] LAST = {0.1, 0.4};
    private static final int[] SELECTIONS = {6, 12};

    /** For a lead alone, in the proportions that suit Kuramoto-Sivashinsky on 128 points. */
    public static ForecastTiming about(double lead) {
        return new ForecastTiming(lead, 2.2 * lead, 0.3 * lead, 9);
    }

    /** As version 0.1.0 chose it: a lead of 3.8 Lyapunov times. */
    public static ForecastTiming original(double exponent, double horizon) {
        return about(exponent * horizon > 3.8 ? Numbers.rounded(3.8 / exponent, 2) : horizon);
    }

    /** The extremes that a measurement can give for a lead. */
    public static Stream<ForecastTiming> extremes(double lead) {
        return Arrays.stream(PARTING)
                .boxed()
                .flatMap(parting -> Arrays.stream(LAST)
                        .mapToObj(last -> new ForecastTiming(lead, (1 + parting) * lead, last * lead, SELECTIONS[1])));
    }

    /** What a measurement takes. */
    public static Cost cost() {
        return Cost.upTo(4 * RUNS, RUNS * (1 + 3.0 * LEADS.length), "how far ahead a forecast has skill");
    }

    /**
     * Measures how far ahead a forecast has skill. Before that, the selections give clones the time to part; there is one in each
     * Lyapunov time, and the last is one before the horizon.
     *
     * @param forecaster none if only the present observable is known
     * @param given the deviation of the clones' noise, unless Longshot chooses it
     */
    public static Stage.Done<ForecastTiming> measure(
            ArraySimulator simulator,
            Optional<Forecaster<double[]>> forecaster,
            Lyapunov chaos,
            Optional<Double> given,
            Seed seed,
            Workers workers) {
        double horizon = simulator.steps() * simulator.timeStep();
        if (chaos.exponent() * horizon <= MIXING) {
            return new Stage.Done<>(about(horizon), 0);
        }
        double noise = given.filter(size -> size > 0).orElse(USUAL_NOISE * chaos.scale());
        int[] steps = Arrays.stream(LEADS)
                .mapToInt(lead -> (int)
                        Math.max(0, simulator.steps() - Math.ceil(lead / chaos.exponent() / simulator.timeStep())))
                .distinct()
                .sorted()
                .toArray();
        double[][][] runs = Trajectories.sample(simulator, RUNS, steps, seed, workers);
        double spent = (double) RUNS * steps[steps.length - 1];
        double lead = 0;
        double skill = 1;
        for (int k = steps.length - 1; k >= 0 && skill >= SKILL; k--) {
            int stop = k;
            List<double[]> states = Arrays.stream(runs).map(run -> run[stop]).toList();
            double[] predicted = forecaster
                    .map(model -> Vectors.of(Arrays.asList(model.predict(steps[stop], states, seed)), row -> row[0]))
                    .orElseGet(() -> simulator.observeAll(states));
            Cloner.gaussian(noise).perturb(0, List.of(new Cloner.Brood<>(states.get(0), 0, states)), seed.child(k));
            double found = Moments.correlation(
                    predicted, new Stepper(simulator, workers).advance(states, steps[k], simulator.steps(), seed));
            double forecastCost =
                    forecaster.map(model -> model.cost(steps[stop])).orElse(0.0);
            spent += RUNS * (simulator.steps() - steps[k] + forecastCost);
            double tried = (simulator.steps() - steps[k]) * simulator.timeStep();
            lead = found >= SKILL ? tried : lead + (tried - lead) * (skill - SKILL) / (skill - found);
            skill = found;
        }
        lead = Math.min(horizon, Numbers.rounded(Math.max(lead, simulator.timeStep()), 2));
        double first = lead
                + within(PARTING, (StrictMath.log(chaos.scale() / noise) + MIXING) / chaos.exponent() / lead) * lead;
        double last = within(LAST, 1 / chaos.exponent() / lead) * lead;
        long wanted = 1 + Math.round((Math.min(first, horizon) - last) * chaos.exponent());
        int selections = (int) Math.max(SELECTIONS[0], Math.min(SELECTIONS[1], wanted));
        return new Stage.Done<>(new ForecastTiming(lead, first, last, selections), Math.round(spent));
    }

    private static double within(double[] range, double value) {
        return Math.max(range[0], Math.min(range[1], value));
    }
}
