package dev.longshot.sampling;

import dev.longshot.dynamics.Seed;
import java.util.Arrays;
import java.util.List;

/** The score V = C(t)·Q. */
record Tilt(Curve strength) implements Score<Object> {
    @Override
    public double[] evaluate(double time, List<?> states, double[] observables, Seed seed) {
        double c = strength.at(time);
        double[] scores = new double[observables.length];
        Arrays.setAll(scores, i -> c * observables[i]);
        return scores;
    }
}
