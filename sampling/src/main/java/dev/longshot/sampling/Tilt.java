package dev.longshot.sampling;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.internal.math.Curve;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.List;

/**
 * The score V = C(t)·Q − shift(t). The shift cancels when particles interact; when they do not, it sets the growth of the
 * population.
 */
record Tilt(Curve strength, Curve shift) implements Score<Object> {
    Tilt(Curve strength) {
        this(strength, Curve.constant(0));
    }

    /** (path − mean)/variance at each time of the histories, and 0 where the runs have not parted. */
    static double[] towards(double[] path, Histories histories) {
        double[] means = histories.means();
        double[] variances = histories.variances();
        return Vectors.tabulate(
                path.length,
                t -> Math.sqrt(variances[t]) > 1e-12 * Math.abs(means[t]) ? (path[t] - means[t]) / variances[t] : 0);
    }

    /** Shifted so that the mean of exp(V) is 1 at each of these times if Q is normal, which keeps a population level. */
    Tilt level(Histories pilot, double[] times) {
        Curve means = new Curve(pilot.times(), pilot.means());
        Curve variances = new Curve(pilot.times(), pilot.variances());
        double[] shifts =
                Vectors.map(times, t -> strength.at(t) * (means.at(t) + strength.at(t) * variances.at(t) / 2));
        return new Tilt(strength, new Curve(times, shifts));
    }

    @Override
    public double[] evaluate(double time, List<?> states, double[] observables, Seed seed) {
        double c = strength.at(time);
        double offset = shift.at(time);
        double[] scores = new double[observables.length];
        for (int i = 0; i < scores.length; i++) {
            scores[i] = c * observables[i] - offset;
        }
        return scores;
    }
}
