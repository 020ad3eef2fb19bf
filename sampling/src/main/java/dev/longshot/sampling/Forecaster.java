package dev.longshot.sampling;

import dev.longshot.dynamics.Coarse;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Simulator;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Runs copies of states on to the horizon, to see where they are heading.
 *
 * @param <S> the state
 */
public final class Forecaster<S> {
    /** The observable is read this many times on the way. */
    private static final int READINGS = 4;

    private final Simulator<S> simulator;
    private final boolean coarse;
    private final double lead;
    private final Map<Integer, Coarse<S>> models = new ConcurrentHashMap<>();

    private Forecaster(Simulator<S> simulator, boolean coarse, double lead) {
        this.simulator = simulator;
        this.coarse = coarse;
        this.lead = lead;
    }

    /** Forecasts by the simulator itself. */
    public static <S> Forecaster<S> full(Simulator<S> simulator) {
        return new Forecaster<>(simulator, false, Double.POSITIVE_INFINITY);
    }

    /**
     * Forecasts by the simulator's coarse model.
     *
     * @throws IllegalArgumentException if it has none
     */
    public static <S> Forecaster<S> coarse(Simulator<S> simulator) {
        if (simulator.coarse(1).isEmpty()) {
            throw new IllegalArgumentException("this system has no coarse model");
        }
        return new Forecaster<>(simulator, true, Double.POSITIVE_INFINITY);
    }

    /**
     * The same, but only within this time of the horizon. From further off, a chaotic system's forecast is not worth its cost.
     *
     * @param time in model time
     */
    public Forecaster<S> within(double time) {
        return new Forecaster<>(simulator, coarse, time);
    }

    /** Whether a forecast is made from this step. */
    public boolean reaches(int from) {
        return simulator.steps() - from <= lead / simulator.timeStep() + 1e-6;
    }

    /** What a forecast from this step costs, if one is made, in steps of the full system. */
    public double cost(int from) {
        return reaches(from) ? model(from).cost() : 0;
    }

    /**
     * For each state, the observable at the horizon and its mean on the way.
     *
     * @throws IllegalStateException if a forecast is not finite
     */
    public double[][] predict(int from, List<? extends S> states, Seed seed) {
        Coarse<S> model = model(from);
        Simulator<S> solver = model.simulator();
        int first = coarse ? 0 : from;
        List<S> copies = states.stream().map(model.restriction()).toList();
        double[][] forecasts = new double[copies.size()][2];
        try {
            int step = first;
            for (int reading = 1; reading <= READINGS; reading++) {
                int next = first + (solver.steps() - first) * reading / READINGS;
                Seed noise = seed.child(reading);
                if (next > step) {
                    solver.advance(copies, step, next, noise::child);
                }
                step = next;
                double[] observed = solver.observeAll(copies);
                for (int i = 0; i < forecasts.length; i++) {
                    forecasts[i][0] = observed[i];
                    forecasts[i][1] += forecasts[i][0] / READINGS;
                }
            }
        } finally {
            copies.forEach(solver::release);
        }
        if (!Arrays.stream(forecasts).allMatch(forecast -> Double.isFinite(forecast[1]))) {
            throw new IllegalStateException(
                    "a forecast from time " + from * simulator.timeStep() + " is not finite, because the "
                            + (coarse
                                    ? "coarse model blew up; forecast with the full one"
                                    : "solver blew up; make the time step or the clones' noise smaller"));
        }
        return forecasts;
    }

    private Coarse<S> model(int from) {
        int left = simulator.steps() - from;
        return coarse
                ? models.computeIfAbsent(left, steps -> simulator.coarse(steps).orElseThrow())
                : new Coarse<>(simulator, simulator::copy, left);
    }
}
