package dev.longshot.sampling;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import java.util.Arrays;
import java.util.List;

/**
 * Another cloner's clones, each scaled back to its parent's observable. Noise adds energy, and most of its bias is just
 * that; with the energy taken out again, several times as much noise is harmless.
 */
record ObservableKeepingCloner(ArraySimulator simulator, Cloner<double[]> noise) implements Cloner<double[]> {
    private static final int SECANT_STEPS = 4;
    private static final double FIRST_FACTOR = 0.99;
    private static final double LARGEST_CHANGE = 0.2;

    @Override
    public List<Clones> perturb(double time, List<Brood<double[]>> broods, Seed seed) {
        noise.perturb(time, broods, seed);
        long count = 0;
        double distance = 0;
        for (Brood<double[]> brood : broods) {
            for (double[] clone : brood.clones()) {
                double factor = factor(clone, brood.observable());
                Arrays.setAll(clone, j -> factor * clone[j]);
                distance += Distance.between(clone, brood.parent());
                count++;
            }
        }
        return List.of(new Clones(Clones.Origin.NOISE, count, distance));
    }

    /** The factor that gives a state this observable; or 1, if scaling is no way to get it. */
    private double factor(double[] state, double wanted) {
        double[] scaled = new double[state.length];
        double previous = 1;
        double previousMiss = simulator.observe(state) - wanted;
        double factor = FIRST_FACTOR;
        for (int step = 0; step < SECANT_STEPS; step++) {
            for (int j = 0; j < state.length; j++) {
                scaled[j] = factor * state[j];
            }
            double miss = simulator.observe(scaled) - wanted;
            if (miss == previousMiss) {
                return step == 0 ? 1 : bounded(factor);
            }
            double next = factor - miss * (factor - previous) / (miss - previousMiss);
            previous = factor;
            previousMiss = miss;
            factor = next;
        }
        return bounded(factor);
    }

    private static double bounded(double factor) {
        return Math.abs(factor - 1) <= LARGEST_CHANGE ? factor : 1;
    }
}
