package dev.longshot.benchmarks.problems;

import dev.longshot.dynamics.formula.Equations.Scheme;
import java.util.Arrays;

/** The steps of a problem. It can take them itself, so that no truth rests on the simulator that it judges. */
public record Clock(Scheme scheme, double timeStep, int steps) {
    /** A drift. */
    interface Field {
        double[] at(double[] x, double time);
    }

    /** The time of the last step's end. */
    public double horizon() {
        return Numbers.product(timeStep, steps);
    }

    /** The state at the horizon, without noise. */
    double[] run(Field field, double[] start) {
        double[] x = start;
        for (int step = 0; step < steps; step++) {
            x = step(field, x, step * timeStep);
        }
        return x;
    }

    double[] step(Field field, double[] x, double time) {
        double[] first = field.at(x, time);
        if (scheme == Scheme.EULER) {
            return moved(x, timeStep, first);
        }
        double[] second = field.at(moved(x, timeStep / 2, first), time + timeStep / 2);
        if (scheme == Scheme.MIDPOINT) {
            return moved(x, timeStep, second);
        }
        double[] third = field.at(moved(x, timeStep / 2, second), time + timeStep / 2);
        double[] fourth = field.at(moved(x, timeStep, third), time + timeStep);
        double[] next = new double[x.length];
        Arrays.setAll(next, j -> x[j] + timeStep * (first[j] + 2 * second[j] + 2 * third[j] + fourth[j]) / 6);
        return next;
    }

    private static double[] moved(double[] x, double span, double[] slope) {
        double[] moved = new double[x.length];
        for (int j = 0; j < x.length; j++) {
            moved[j] = x[j] + span * slope[j];
        }
        return moved;
    }
}
