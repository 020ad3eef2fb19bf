package dev.longshot.dynamics;

import java.util.List;

/** The midpoint rule for Lorenz 96, one particle at a time. */
record PlainLorenz96Kernel(int dimension, double forcing, double timeStep) implements Kernel {
    @Override
    public void advance(List<double[]> states, int steps) {
        double[] midpoint = new double[dimension];
        for (double[] x : states) {
            for (int step = 0; step < steps; step++) {
                for (int j = 0; j < dimension; j++) {
                    midpoint[j] = x[j] + timeStep / 2 * rate(x, j);
                }
                for (int j = 0; j < dimension; j++) {
                    x[j] += timeStep * rate(midpoint, j);
                }
            }
        }
    }

    private double rate(double[] x, int j) {
        return x[wrap(j - 1)] * (x[wrap(j + 1)] - x[wrap(j - 2)]) + forcing - x[j];
    }

    private int wrap(int j) {
        if (j < 0) {
            return j + dimension;
        }
        return j == dimension ? 0 : j;
    }
}
