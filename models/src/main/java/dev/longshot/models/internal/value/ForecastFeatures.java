package dev.longshot.models.internal.value;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Coarse;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Simulator;
import dev.longshot.models.internal.state.Basis;
import dev.longshot.models.internal.state.Expansion;
import dev.longshot.models.internal.state.Waves;
import dev.longshot.sampling.Score;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.commons.math3.util.MathArrays;

/** What a value is a function of: a state's features and, near the horizon, those along a forecast. The forecast's last observable ends the row. */
public final class ForecastFeatures {
    /** Fields on a grid are known by their longest waves, of which this many are found. */
    private static final int FIELD_POINTS = 1_024;

    /** The shares of the way to the horizon at which a forecast is read, and how many of the first readings have all the features. */
    private static final double[] READINGS = {0.4, 0.7, 0.85, 1};

    private static final int FULL_READINGS = 2;

    private final ArraySimulator simulator;
    private final Expansion basis;
    private final boolean coarse;
    private final double lead;
    private final Map<Integer, Coarse<double[]>> models = new ConcurrentHashMap<>();

    /**
     * With forecasts within a time of the horizon.
     *
     * @param coarse whether the system's coarse model makes them, or its solver
     * @param lead 0 for none
     */
    public ForecastFeatures(ArraySimulator simulator, boolean coarse, double lead) {
        this.simulator = simulator;
        this.coarse = coarse;
        this.lead = lead;
        basis = simulator
                .stateShape()
                .<Expansion>map(shape -> Waves.plain(shape, FIELD_POINTS))
                .orElseGet(() -> new Basis(simulator.dimension(), true));
    }

    /** The solver steps that a row takes at this step. */
    public double cost(int step) {
        return model(step).map(Coarse::cost).orElse(0.0);
    }

    /** The most that a row takes at any step. */
    public double most() {
        return cost((int) Math.max(0, simulator.steps() - Math.floor(lead / simulator.timeStep() + 1e-6)));
    }

    /** A score that favours nothing, and costs what one with these forecasts does. */
    public Score<double[]> asCost() {
        return score((step, states, seed) -> new double[states.size()]);
    }

    /** Scores the states that stand at a step. */
    interface Scorer {
        double[] of(int step, List<double[]> states, Seed seed);
    }

    Score<double[]> score(Scorer scorer) {
        return new Score<>() {
            @Override
            public double[] evaluate(double time, List<? extends double[]> states, double[] observables, Seed seed) {
                return scorer.of((int) Math.round(time / simulator.timeStep()), List.copyOf(states), seed);
            }

            @Override
            public double cost(double time) {
                return ForecastFeatures.this.cost((int) Math.round(time / simulator.timeStep()));
            }

            @Override
            public boolean separable() {
                return true;
            }
        };
    }

    ArraySimulator simulator() {
        return simulator;
    }

    /** One row for each state. What is not finite, after a forecast that blew up, is 0. */
    List<double[]> rows(StateFeatures features, int step, List<double[]> states, Seed seed) {
        List<double[]> rows = new ArrayList<>(features.of(simulator, basis, states));
        model(step).ifPresent(model -> {
            Simulator<double[]> solver = model.simulator();
            int first = coarse ? 0 : step;
            List<double[]> copies = states.stream().map(model.restriction()).toList();
            int now = first;
            for (int reading = 0; reading < READINGS.length; reading++) {
                int next = first + (int) Math.round((solver.steps() - first) * READINGS[reading]);
                if (next > now) {
                    solver.advance(copies, now, next, seed.child(reading)::child);
                }
                now = next;
                List<double[]> more = reading < FULL_READINGS
                        ? features.of(solver, basis, copies)
                        : Arrays.stream(solver.observeAll(copies))
                                .mapToObj(value -> new double[] {value})
                                .toList();
                for (int i = 0; i < rows.size(); i++) {
                    rows.set(i, MathArrays.concatenate(rows.get(i), more.get(i)));
                }
            }
        });
        rows.forEach(row -> Arrays.setAll(row, j -> Double.isFinite(row[j]) ? row[j] : 0));
        return rows;
    }

    private Optional<Coarse<double[]>> model(int step) {
        return Optional.of(simulator.steps() - step)
                .filter(left -> left > 0 && left <= lead / simulator.timeStep() + 1e-6)
                .map(left -> models.computeIfAbsent(
                        left,
                        steps -> coarse
                                ? simulator.coarse(steps).orElseThrow()
                                : new Coarse<>(simulator, simulator::copy, steps)));
    }
}
