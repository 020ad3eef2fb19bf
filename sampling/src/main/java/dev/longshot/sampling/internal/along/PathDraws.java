package dev.longshot.sampling.internal.along;

import dev.longshot.dynamics.internal.Draws;
import java.util.Arrays;
import java.util.List;

/**
 * A whole path as a function of its draws. Its observable is what the event holds against the thresholds: the furthest value, or the mean.
 *
 * @param rules with a level that no run reaches, so that each goes as far as it can
 */
record PathDraws(PathRules rules, Draws system) implements Draws {
    @Override
    public int count() {
        return system.count();
    }

    @Override
    public int atStart() {
        return system.atStart();
    }

    @Override
    public int perStep() {
        return system.perStep();
    }

    @Override
    public int batch() {
        return system.batch();
    }

    @Override
    public double[] observables(List<double[]> draws) {
        return new Replayer(rules, system, true)
                .of(draws, false, steps -> {}).stream()
                        .map(Replayer.Replayed::run)
                        .mapToDouble(run -> run.fate == Run.Fate.BLEW_UP ? Double.NaN : rules.sign * run.height)
                        .toArray();
    }

    @Override
    public double[][][] states(List<double[]> draws, int[] steps) {
        return system.states(draws, steps);
    }

    /** A condition has no derivative that the system knows. */
    @Override
    public boolean differentiable() {
        return system.differentiableAlongPath()
                && rules.event.reach().isEmpty()
                && rules.event.before().isEmpty();
    }

    @Override
    public double gradient(double[] draws, double[] gradient) {
        return system.pathGradient(draws, this::weights, gradient);
    }

    /** Equal ones for a mean, and otherwise for the furthest value or window. */
    private double[] weights(double[] observed) {
        double[] weights = new double[observed.length];
        int from = (int) rules.from;
        if (rules.mean()) {
            Arrays.fill(weights, from + 1, weights.length, 1 / (rules.end - from));
            return weights;
        }
        double[] means = observed.clone();
        for (int step = from; rules.window > 0 && step < observed.length; step++) {
            means[step] = step == from
                    ? Arrays.stream(observed, from + 1 - rules.window, from + 1).sum()
                    : means[step - 1] + observed[step] - observed[step - rules.window];
        }
        int furthest = from;
        for (int step = from; step < observed.length; step++) {
            furthest = rules.sign * means[step] > rules.sign * means[furthest] ? step : furthest;
        }
        int window = Math.max(1, rules.window);
        Arrays.fill(weights, furthest + 1 - window, furthest + 1, 1.0 / window);
        return weights;
    }
}
